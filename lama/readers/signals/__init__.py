"""Formats that state their channels and rates, so that nothing has to be guessed."""
