"""Compiled loops that the rest of the engine shares."""
