"""Entities as suggestions, in the forms that annotation tools import."""
