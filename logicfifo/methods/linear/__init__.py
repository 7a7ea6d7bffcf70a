"""Proofs for all runs, by linear invariants on local states and counts of messages."""
