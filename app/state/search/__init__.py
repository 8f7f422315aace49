"""The search, its settings and what explains its result."""
