"""The whole reachable set, as a decision diagram."""
