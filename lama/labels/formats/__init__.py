"""Label files: one module for each format, and their registry."""
