"""Searches that start from the user's examples."""
