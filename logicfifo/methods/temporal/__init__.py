"""`ltl` under fairness, where queues may grow without limit."""
