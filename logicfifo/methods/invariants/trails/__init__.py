"""Regular invariants in which a queue is a path through its writer's graph, kept as a bit mask."""
