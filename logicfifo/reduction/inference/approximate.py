"""For traffic that is not bounded: bounds that hold ever more of it, and ever finer guides."""

from __future__ import annotations

from collections.abc import Iterable

from logicfifo.graphs import shortest_path
from logicfifo.languages.automata import Dfa, explore
from logicfifo.languages.bounded import primitive_root
from logicfifo.languages.syntax import expression, sequence, word
from logicfifo.model.expressions import Repetition
from logicfifo.model.machines import Model, Process, Transition, Word

_MOST_LOOPS = 6


def growing_words(model: Model, channel: str, sent: Dfa[str], rounds: int) -> tuple[Word, ...]:
    """The senders' loops, `rounds` times over, with single messages to lead between them."""
    messages = list(dict.fromkeys((message,) for row in sent.edges for message in row))
    loops = [loop for loop in _loops(model, channel, _MOST_LOOPS * rounds) if len(loop) > 1]
    return (*(messages + loops) * rounds, *(messages if loops else ()))


def words_text(words: Iterable[Word]) -> str:
    return expression(sequence(Repetition(word(each), 0, None) for each in words)).text


def remembering(guide: Dfa[str], depth: int) -> Dfa[str]:
    """The same language, with states that also know the last `depth` messages."""

    def moves(key: tuple[int, Word]) -> Iterable[tuple[str, tuple[int, Word]]]:
        state, recent = key
        return ((m, (to, (m, *recent)[:depth])) for m, to in guide.edges[state].items())

    start: tuple[int, Word] = (0, ())
    return explore(start, moves, lambda _: True)


def _loops(model: Model, channel: str, most: int) -> list[Word]:
    """What a shortest cycle through each send puts into the channel, up to rotation."""
    found: dict[Word, Word] = {}
    for process in model.processes.values():
        for transition in process.transitions:
            if transition.action[:2] != ("!", channel) or len(found) >= most:
                continue
            cycle = _cycle_through(process, transition)
            sends = (t.action.message for t in cycle if t.action[:2] == ("!", channel))
            if loop := primitive_root(tuple(sends)):
                found.setdefault(min(loop[i:] + loop[:i] for i in range(len(loop))), loop)
    return list(found.values())


def _cycle_through(process: Process, first: Transition) -> list[Transition]:
    back = shortest_path(
        first.target, lambda s: ((t, t.target) for t in process.outgoing[s]), first.source.__eq__
    )
    return [] if back is None else [first, *back]
