"""Learn word clusters from untagged text: count pairs of words, then find classes in them."""
