"""What the user has opened, set and selected, and every action."""
