"""The speed and memory of the engine."""
