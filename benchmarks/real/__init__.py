"""The hands-off search on real recordings with published labels."""
