"""A model as a knowledge base, for our Datalog and for pyDatalog's own syntax."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Self

from logicfifo.datalog import bridge
from logicfifo.datalog.engine import Engine
from logicfifo.datalog.errors import Undecided
from logicfifo.datalog.first_release import is_in_first_release
from logicfifo.datalog.relations import Pattern, Relation, Row, Value, finder, value_of
from logicfifo.datalog.settings import Settings
from logicfifo.datalog.syntax import Predicate
from logicfifo.datalog.verdicts import domain
from logicfifo.datalog.vocabulary import PUBLIC, VERIFIER
from logicfifo.model.machines import Model

Finder = Callable[[Pattern], Sequence[Row]]


class KnowledgeBase:
    """Inside `with`, it is the calling thread's pyDatalog logic.

    Facts and clauses in pyDatalog's syntax last until the block ends, and no other block sees them.
    """

    def __init__(self, model: Model, settings: Settings) -> None:
        self._engine = Engine(model, settings)
        self._lock = threading.RLock()
        self._thread = _Blocks()
        self._tables: dict[Predicate, tuple[Relation, Finder, Finder]] = {}

    def ask(self, goal: str) -> list[dict[str, Value]]:
        """All the answers to a goal in the syntax of `logicfifo query`, or else `Undecided`."""
        with self._lock:
            answers = self._engine.ask(goal)
        if answers.reasons:
            raise Undecided("; ".join(answers.reasons), answers.certain, answers.undecided)
        return answers.certain

    def add_rules(self, text: str) -> None:
        """Rules and facts in the syntax of `--rules`. They may be recursive."""
        with self._lock:
            self._engine.add_rules({"rules": text})
            self._tables.clear()
            for _, logic in self._thread.blocks:
                with bridge.own_logic(logic):
                    self._serve()

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as block:
            logic = block.enter_context(bridge.own_logic())
            bridge.watch(logic)
            self._serve()
            self._thread.blocks.append((block.pop_all(), logic))
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.blocks.pop()[0].close()

    def _serve(self) -> None:
        for predicate in self._engine.program.visible:
            yields = predicate in PUBLIC and not is_in_first_release(predicate)
            define = bridge.offer if yields else bridge.serve
            define(predicate.name, predicate.arity, partial(self._lookup, predicate))

    def _lookup(self, predicate: Predicate, arguments: list[Any]) -> Iterable[Row]:
        """pyDatalog has only true and false, so a call that touches an unknown must fail."""
        pattern = [value_of(a) if isinstance(a, str) else a for a in arguments]
        with self._lock:
            if predicate in VERIFIER:
                source, width = domain(predicate)
                known, find, _ = self._table(source)
                if not known.settled:
                    raise Undecided(f"{predicate} is undecided: " + "; ".join(known.reasons))
                subjects = find(pattern[:width])
                relation = self._engine.verdicts.relation(predicate, {s[:width] for s in subjects})
                table = _indexed(relation)
            else:
                table = self._table(predicate)
            relation, true, undecided = table
            rows = true(pattern)
            is_answered = rows and None not in pattern
            if not is_answered and (relation.open or undecided(pattern)):
                raise Undecided(f"{predicate} is undecided: " + "; ".join(relation.reasons))
            names = self._engine.program.name_columns(predicate)
        return (tuple(str(v) if i in names else v for i, v in enumerate(row)) for row in rows)

    def _table(self, predicate: Predicate) -> tuple[Relation, Finder, Finder]:
        if predicate not in self._tables:
            self._tables[predicate] = _indexed(self._engine.relations([predicate])[predicate])
        return self._tables[predicate]


class _Blocks(threading.local):
    def __init__(self) -> None:
        self.blocks: list[tuple[contextlib.ExitStack, Any]] = []


def _indexed(relation: Relation) -> tuple[Relation, Finder, Finder]:
    return relation, finder(relation.rows), finder(relation.undecided)
