"""Runs rival tasks in child processes, under limits of time and memory.

A task is a plain function that may run for ever: it is paused, resumed and killed from outside.
That is the only way to interrupt clingo's grounder, and it keeps clocks out of the algorithms.
"""

from logicfifo.runtime.child import FORK_LOCK, closing, note
from logicfifo.runtime.limits import Limits
from logicfifo.runtime.outcomes import Outcome, Unsettled
from logicfifo.runtime.race import Task, race

__all__ = ["FORK_LOCK", "Limits", "Outcome", "Task", "Unsettled", "closing", "note", "race"]
