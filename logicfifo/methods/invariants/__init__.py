"""Proofs for all runs, by regular invariants on the channels' contents."""
