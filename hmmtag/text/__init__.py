"""The one form that text has between a reader, a model and a writer."""
