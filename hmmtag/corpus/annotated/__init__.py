"""Texts whose entities are marked by character offsets, and how they become tagged sentences."""
