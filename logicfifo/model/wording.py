"""How each question is put into words."""

from __future__ import annotations

from typing import NamedTuple

from logicfifo.model.queries import Ask


class Wording(NamedTuple):
    yes: str
    no: str
    absent: str  # ends a proof that there is no witness
    avoided: str = ""  # what an invariant rules out


WORDING: dict[Ask, Wording] = {
    "reach": Wording(
        "A matching configuration is reachable.",
        "No matching configuration is reachable.",
        "no configuration matches",
        "every configuration that matches",
    ),
    "deadlock": Wording(
        "A deadlock is reachable.",
        "No deadlock is reachable.",
        "there is no deadlock",
        "every deadlock",
    ),
    "reception": Wording(
        "A process can face messages that it cannot take.",
        "No process is ever stuck at a message that it cannot take.",
        "no process is left with only messages that it cannot take",
        "every unspecified reception",
    ),
    "unbounded": Wording(
        "The channels can grow without limit.",
        "Only finitely many configurations are reachable.",
        "every queue has a greatest length",
    ),
    "terminates": Wording("Every run ends.", "Some run goes on for ever.", "every run ends"),
}
