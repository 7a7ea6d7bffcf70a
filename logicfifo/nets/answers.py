"""Answers what a net's file asks: whether the target is reachable, or a bound on some places."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import IO

from logicfifo.model.results import Crash
from logicfifo.nets import Net, NetWitness
from logicfifo.nets.pumping import SHOWN, Peak, along_runs, by_tree
from logicfifo.runtime import Limits, Task, Unsettled, race
from logicfifo.runtime.child import note
from logicfifo.vass.folding import fold
from logicfifo.vass.formulas import at_least
from logicfifo.vass.questions import Reach, Verdict
from logicfifo.vass.solve import METHODS, solve
from logicfifo.vass.system import Amounts, Vass


@dataclass(frozen=True)
class NetAnswer:
    net: Net
    verdict: Verdict
    witness: NetWitness | None = None
    bound: int | None = None  # of a measured sum; None too if it is unbounded
    seconds: float = 0.0
    crashes: tuple[Crash, ...] = ()  # whether or not another method then answered

    @property
    def holds(self) -> bool | None:
        return None if self.verdict.exists is None else self.verdict.exists != self.net.denied


_Found = tuple[Verdict, NetWitness | None, int | None]


def answer(
    net: Net,
    limits: Limits,
    method: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> NetAnswer:
    if net.unsupported:
        return NetAnswer(net, Verdict(None, reason=net.unsupported))
    start = time.monotonic()
    # The races inside keep the limits. This one hears of their crashes, which a verdict omits.
    work = partial(_bound if net.measured else _reach, net, limits, method)
    outcome = race([Task("vass", work, imports=METHODS["search"].imports)], Limits(), progress)
    found = outcome.value or (Verdict(None, reason=outcome.reason), None, None)
    return NetAnswer(net, *found, time.monotonic() - start, outcome.crashes)


def _reach(net: Net, limits: Limits, method: str | None) -> _Found:
    verdict = solve(net.question(), limits, method, note)
    return verdict, net.witness(verdict.stem) if verdict.exists else None, None


def _bound(net: Net, limits: Limits, method: str | None) -> _Found:
    if method:
        return Verdict(None, reason=f"the method {method} does not find bounds"), None, None
    vass = net.question().vass
    with tempfile.TemporaryFile(buffering=0) as log:
        tasks: list[Task[tuple[str, Peak]]] = [
            Task(task.name, partial(_signed, task), task.weight, task.imports)
            for task in rivals(vass, net.measured, log)
        ]
        outcome = race(tasks, limits, note)
    if outcome.value is None:
        return Verdict(None, reason=outcome.reason), None, None
    name, (bound, run) = outcome.value
    target = at_least(dict(net.measured), SHOWN if bound is None else bound)
    if run is None:
        verdict = solve(Reach(vass, target), limits, None, note)
        if not verdict.exists:
            reason = f"the bound is at most {bound}, but no run to it was found: {verdict.reason}"
            return Verdict(None, reason=reason), None, None
        run = verdict.stem
    return Verdict(True, name), replace(net, target=target).witness(fold(run)), bound


def rivals(vass: Vass, measured: Amounts, log: IO[bytes]) -> list[Task[Peak]]:
    from logicfifo.vass import maximum

    def peak(task: Task[list[int]]) -> Peak | Unsettled | None:
        values = task.run()
        return Peak(values[0]) if isinstance(values, list) else values

    finite = maximum.rivals(vass, [dict(measured)], log)
    return [
        Task("coverability", partial(by_tree, vass, measured)),
        *(Task(task.name, partial(peak, task), 2, task.imports) for task in finite),
        Task("pumping", partial(along_runs, vass, measured)),
    ]


def _signed(task: Task[Peak]) -> tuple[str, Peak] | Unsettled | None:
    peak = task.run()
    return (task.name, peak) if isinstance(peak, Peak) else peak
