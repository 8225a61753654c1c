"""The families of models, a folder for each, and what they share."""
