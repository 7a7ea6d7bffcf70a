"""Promela, for SPIN."""
