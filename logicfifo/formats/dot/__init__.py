"""DOT, for Graphviz."""
