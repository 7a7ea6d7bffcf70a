"""Answer set programs, for clingo."""
