"""Choosing files, and checking how they were read."""
