"""Runs one method, or some of the rivals inside one, in this process and under a budget."""

import signal
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import logicfifo
from logicfifo.vass.questions import confirm
from logicfifo.vass.smt import Solver

_PRODUCT = str(Path(logicfifo.__file__).parent)


class OutOfTime(BaseException):
    pass


def budgeted(seconds, work):
    """What `work` returns, or None if it needs more processor time than this."""
    unlimited, budget = Solver.check, seconds

    def interrupt(_, frame):
        if frame.f_code.co_filename.startswith(_PRODUCT):  # a library is left in good order
            raise OutOfTime

    def check(solver, assuming=(), seconds=None):  # no signal stops z3
        if seconds is not None and seconds <= budget:
            return unlimited(solver, assuming, seconds)
        if (found := unlimited(solver, assuming, budget)) is None:
            raise OutOfTime
        return found

    previous = signal.signal(signal.SIGPROF, interrupt)
    try:
        with mock.patch.object(Solver, "check", check):
            signal.setitimer(signal.ITIMER_PROF, seconds, 0.01)
            return work()
    except OutOfTime:
        return None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


@contextmanager
def only(module, names):
    """In the module's calls of `first`, these rivals take one step each in turn, and no others run.

    Gives the list of what they have answered.
    """
    answered = []

    def first(_head_start=0, /, **rivals):
        jobs = [rivals[name] for name in names if rivals.get(name)]
        for job in jobs:
            try:
                yield next(job)
                jobs.append(job)
            except StopIteration as end:
                if end.value is not None:
                    answered.append(end.value)
                    return end.value
        return None

    with mock.patch.object(module, "first", first):
        yield answered


def answer(method, question):
    """For a question that the method must settle. A run is replayed."""
    verdict = budgeted(60, lambda: method.prove(question))
    assert verdict is not None
    if verdict.exists:
        confirm(question, verdict)
    return verdict
