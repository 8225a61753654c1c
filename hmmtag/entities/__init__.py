"""Finding entities with more than a model: rules, and the rest of the document."""
