"""The list of a collection's files, and what is done to all of them."""
