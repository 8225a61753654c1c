"""`crf` and `memm`, and the weights of window features, which `hybrid` uses too."""
