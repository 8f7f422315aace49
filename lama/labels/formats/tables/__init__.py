"""Label files with a row for each label. One reader, in `columns`, serves them all."""
