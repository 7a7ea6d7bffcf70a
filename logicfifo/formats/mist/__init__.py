"""MIST's Petri nets."""

KEYWORDS = frozenset({"vars", "rules", "init", "target", "invariants", "true", "in"})
