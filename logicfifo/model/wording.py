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
    "failure": Wording(
        "A process can fail.", "No process can fail.", "no process fails", "every failure"
    ),
    "blocked": Wording(
        "A process that has not finished can be stuck for good.",
        "Every process that has not finished can always move again.",
        "no process is stuck for good",
    ),
    "orphan": Wording(
        "A message can be left in a channel that is never read again.",
        "Every channel that holds a message can always be read again.",
        "no message is left for good",
    ),
    "recovers": Wording(
        "From the end of every run, the target can still be reached.",
        "After some run, the target is out of reach.",
        "the target always stays in reach",
    ),
    "ltl": Wording(
        "The formula holds on every run that counts.",
        "The formula fails on some run.",
        "the formula holds",
    ),
    "unbounded": Wording(
        "The channels can grow without limit.",
        "Only finitely many configurations are reachable.",
        "every queue has a greatest length",
    ),
    "terminates": Wording("Every run ends.", "Some run goes on for ever.", "every run ends"),
}
