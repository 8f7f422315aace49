"""Drawing, listing and reviewing labels."""
