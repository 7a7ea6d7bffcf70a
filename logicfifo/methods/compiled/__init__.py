"""Explicit search in the compiled kernel, with fused steps and symmetry."""
