"""Tables in text, workbooks, Parquet and NumPy files: from cells to channels and a time axis."""
