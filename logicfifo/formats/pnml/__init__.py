"""PNML, with the Model Checking Contest's properties."""
