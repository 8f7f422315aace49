"""LAMA as published."""
