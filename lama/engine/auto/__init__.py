"""The hands-off search, one module for each step."""
