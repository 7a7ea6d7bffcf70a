"""Acceleration, backward and pdr in turns, for Reach questions that arise inside one task."""

from __future__ import annotations

from logicfifo.vass.formulas import Formula
from logicfifo.vass.methods import backward, pdr
from logicfifo.vass.methods.acceleration import Accelerator
from logicfifo.vass.questions import Verdict
from logicfifo.vass.symbolic.jobs import Job, first
from logicfifo.vass.symbolic.net import Net

_HEAD_START = 0.1  # seconds; the others each have a solver to set up


def reach(net: Net, target: Formula, accelerator: Accelerator | None = None) -> Job[Verdict | None]:
    """The target is a formula on places."""
    return first(
        _HEAD_START,
        accelerated=(accelerator or Accelerator(net)).reach(target),
        backward=backward.reach(net, target),
        pdr=pdr.reach(net, target),
    )
