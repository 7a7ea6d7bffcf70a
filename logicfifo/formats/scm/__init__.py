"""McScM's format."""
