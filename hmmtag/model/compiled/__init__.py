"""The compiled path from words to their candidates and tags."""
