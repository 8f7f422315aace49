"""Motifs as files."""
