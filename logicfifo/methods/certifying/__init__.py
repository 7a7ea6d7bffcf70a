"""Finds invariants in the form that the checker of certificates tests."""
