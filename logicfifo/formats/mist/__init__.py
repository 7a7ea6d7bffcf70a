"""MIST's Petri nets."""
