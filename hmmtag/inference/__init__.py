"""Decoding and forward-backward, on integers and arrays only."""
