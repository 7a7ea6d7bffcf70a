"""The state equation over the integers, refined until it has no solution or one is a run.

The loop follows Wimmel and Wolf, "Applying CEGAR to the Petri net state equation", 2011. What a
failed search proves about the counts is from Davies, Pearce, Stuckey and Lipovetzky, "Sequencing
operator counts", 2015, and Kaizer, Pereira and Ritt, "Sequencing operator counts with state-space
search", 2020.
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property

from logicfifo.runtime import note
from logicfifo.vass.methods.state_equation.equation import Counts, Equation
from logicfifo.vass.methods.state_equation.sequencing import Attempt, Sequencer
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.questions import Question, Reach, Verdict
from logicfifo.vass.runs import Run
from logicfifo.vass.simplify import simplify
from logicfifo.vass.symbolic.jobs import Job, finish, first
from logicfifo.vass.symbolic.net import Net
from logicfifo.vass.symbolic.schedule import schedule

_HEAD_START = 0.2  # seconds
_EFFORT = 2000  # configurations for each solution
_LONGEST = 10**9
_MOST_SOLUTIONS = 200
_MOST_PREFIXES = 16
_MOST_UNKNOWNS = 6000  # in all prefixes together


def prove(question: Question) -> Verdict | None:
    assert isinstance(question, Reach)
    if (smaller := simplify(question, thorough=True)) is None:
        return Verdict(False, reason="the start fails a zero test")
    assert isinstance(smaller.question, Reach)
    verdict = _decide(smaller.question)
    return smaller.lift(verdict, question.vass) if verdict and verdict.exists else verdict


def _decide(question: Reach) -> Verdict | None:
    refinement = _Refinement(question)
    return finish(first(_HEAD_START, order=refinement.by_order(), length=refinement.by_length()))


class _Refinement:
    def __init__(self, question: Reach) -> None:
        self.net, self.target = PetriNet(question.vass), question.target
        self.sequencer = Sequencer(self.net, self.target)
        self.tried = 0

    def by_order(self) -> Job[Verdict | None]:
        """Aims at "no": each rule at which a solution gets stuck must really be enabled."""
        equation = Equation(self.net, self.target)
        examined: set[tuple[int, bool]] = set()
        most = min(_MOST_PREFIXES, _MOST_UNKNOWNS // (1 + len(self.net.pre) + self.net.size))
        while (counts := (yield from equation.solve())) is not None:
            attempt = yield from self._attempt(counts)
            if (run := (yield from self._run(counts, attempt))) is not None:
                return Verdict(True, stem=run)
            if attempt.exhaustive:
                equation.require_more(counts, attempt.wanted)
            done = Counter(attempt.furthest)
            stuck = [(r, done[r] > 0) for r in sorted(counts, key=done.__getitem__)]
            stuck = [(r, last) for r, last in stuck if done[r] < counts[r]]
            moment = next((each for each in stuck if each not in examined), None)
            if moment is None or len(examined) >= most:
                return None
            examined.add(moment)
            equation.require_enabled(*moment)
        return _refuted(equation)

    def by_length(self) -> Job[Verdict | None]:
        """Aims at "yes": short solutions first, as they hold few needless cycles."""
        equation = Equation(self.net, self.target)
        length, exact = 2, True
        limit = equation.at_most(length)
        for _ in range(_MOST_SOLUTIONS):
            while (counts := (yield from equation.solve([limit]))) is None:
                if not equation.solver.core() and (yield from equation.solve()) is None:
                    return _refuted(equation) if exact else None
                if length > _LONGEST:
                    return None
                length += 1 + (length // 3 if length < _EFFORT else length * 30)
                limit = equation.at_most(length)
            attempt = yield from self._attempt(counts)
            if (run := (yield from self._run(counts, attempt))) is not None:
                return Verdict(True, stem=run)
            exact &= attempt.exhaustive
            equation.require_more(counts, attempt.wanted)
        return None

    def _attempt(self, counts: Counts) -> Job[Attempt]:
        self.tried += 1
        note(f"tried {self.tried:,} of the state equation's solutions")
        return self.sequencer.attempt(counts, _EFFORT)

    def _run(self, counts: Counts, attempt: Attempt) -> Job[Run | None]:
        """The run that the search found, or else one of nested repeats."""
        if attempt.run is not None:
            return tuple(attempt.run)
        if attempt.exhaustive:
            return None
        scheduled = yield from schedule(self._places, self._places.initial, counts)
        return scheduled.run if scheduled.complete else None

    @cached_property
    def _places(self) -> Net:
        return Net(self.net.vass)


def _refuted(equation: Equation) -> Verdict:
    refined = f", refined by {' and by '.join(equation.refinements)}," * bool(equation.refinements)
    return Verdict(False, reason=f"the state equation{refined} has no solution in the integers")
