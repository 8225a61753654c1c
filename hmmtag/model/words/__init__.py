"""The words that a model knows, and the spellings under which it finds them."""
