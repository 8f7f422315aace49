"""Labelled intervals: their formats, their store and their scores."""
