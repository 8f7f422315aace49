"""Cutting a long recording into regimes."""
