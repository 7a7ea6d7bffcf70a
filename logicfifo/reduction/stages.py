"""The stages of the reduction: the rule files that each adds, and the predicates that it shows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Stage(NamedTuple):
    files: tuple[str, ...]
    predicates: Mapping[str, tuple[str, ...]]  # with the names of their columns


_STATE = ("Machine", "State")
_TRANSITION = ("Machine", "From", "Process", "Action", "To")
_COUNTING = ("Machine", "From", "Process", "Action", "Operation", "To")

STAGES = {
    "facts": Stage(
        ("facts",),
        {
            "process": ("Process",),
            "state": ("Process", "State"),
            "initial": ("Process", "State"),
            "final": ("Process", "State"),
            "transition": ("Process", "From", "Action", "To"),
            "channel": ("Channel",),
            "message": ("Channel", "Message"),
            "lossy": ("Channel",),
            "channel_capacity": ("Channel", "Capacity"),
            "without_order": ("Channel",),
            "bound": ("Channel", "Restricts"),
            "complete": ("Channel",),
            "bound_edge": ("Channel", "From", "Message", "To"),
            "bound_accepting": ("Channel", "State"),
            "bound_letter": ("Channel", "Word", "Position", "Message"),
        },
    ),
    "letters": Stage(
        ("letters", "rings"),
        {
            "letter": ("Channel", "Letter", "Message"),
            "word_letter": ("Channel", "Word", "Position", "Letter"),
            "language_initial": ("Channel", "State"),
            "language_edge": ("Channel", "From", "Letter", "To"),
            "language_accepting": ("Channel", "State"),
            "relabelled": ("Process", "From", "Action", "To"),
        },
    ),
    "valid": Stage(
        ("valid",),
        {
            "automaton_initial": ("End", "State"),
            "automaton_state": ("End", "State"),
            "automaton_edge": ("End", "From", "Letter", "To"),
            "automaton_accepting": ("End", "State"),
        },
    ),
    "product": Stage(
        ("machines", "product"),
        {
            "factor": ("Machine", "Rank", "End"),
            "product_initial": _STATE,
            "product_state": _STATE,
            "product_accepting": _STATE,
            "product_transition": _TRANSITION,
        },
    ),
    "trimmed": Stage(
        ("trimmed",),
        {
            "trimmed_state": _STATE,
            "trimmed_transition": _TRANSITION,
            "removed_state": _STATE,
            "removed_transition": _TRANSITION,
        },
    ),
    "counter": Stage(
        ("counter",),
        {
            "counter": ("Channel", "Counter"),
            "counts": ("Channel", "Letter", "Counter"),
            "counter_state": _STATE,
            "counter_transition": _COUNTING,
            "zero_test": ("Action", "Counter"),
            "room_counter": ("Channel", "Counter", "Capacity"),
            "room_operation": ("Action", "Operation"),
        },
    ),
    "vass": Stage(
        ("vass",),
        {
            "vass_state": _STATE,
            "vass_rule": _COUNTING,
            "must_be_zero": ("Channel", "State", "Counter"),
        },
    ),
}

# It follows the last stage, and needs a formula.
OBSERVER = Stage(
    ("observer",),
    {
        "look": ("Process", "State", "Look"),
        "observer_state": ("State",),
        "observer_accepting": ("Set", "State"),
        "observer_choice": ("Before", "After"),
        "observed_rule": ("Machine", "From", "To", "Before", "After"),
        "hidden_rule": ("Machine", "From", "To"),
    },
)

COLUMNS = {
    name: columns
    for stage in (*STAGES.values(), OBSERVER)
    for name, columns in stage.predicates.items()
}
COLUMNS["buchi_set"] = ("Set",)
COLUMNS["shows"] = ("Action", "End", "Letter")  # read, but not shown unless asked for


def files_up_to(stage: str) -> list[str]:
    names = list(STAGES)
    return [file for name in names[: names.index(stage) + 1] for file in STAGES[name].files]
