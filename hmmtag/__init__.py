"""Part-of-speech and named-entity tagging with hidden Markov models."""

__version__ = "1.0.0"
