"""Counts, the estimators that turn them into tables, and model files."""
