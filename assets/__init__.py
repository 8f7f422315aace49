"""JavaScript, CSS and icons."""
