"""The search's controls and results."""
