"""Which formats there are, and which of them a file is in."""
