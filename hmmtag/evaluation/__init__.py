"""Scores for predicted tags, as plain data."""
