"""The timeline and its strips."""
