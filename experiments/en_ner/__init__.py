"""The training data of `en-ner`. docs/model-card.md explains each choice."""
