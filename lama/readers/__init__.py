"""One module per file format, each returning a Recording."""
