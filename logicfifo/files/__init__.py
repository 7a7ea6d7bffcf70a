"""Decoding input, writing output, and the limits on what is read."""
