"""From each kind of file to cells or typed columns."""
