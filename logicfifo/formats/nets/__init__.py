"""What the two formats of Petri nets share."""
