"""Files of named arrays, among which the series has to be found."""
