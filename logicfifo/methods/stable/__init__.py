"""`blocked`, `orphan` and `recovers` on reduced graphs. docs/liveness-methods.md has the proofs."""
