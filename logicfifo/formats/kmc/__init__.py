"""KMC's automata and session types, and ChorGram's machines."""
