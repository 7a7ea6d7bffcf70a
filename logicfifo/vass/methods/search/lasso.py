"""Searches for a path to a configuration that covers an earlier one on it.

By Dickson's lemma every infinite path has such a pair, so these searches end.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence

from logicfifo.vass.methods.search.goal import Groups
from logicfifo.vass.methods.search.packed import Snapshot, Space
from logicfifo.vass.methods.search.stubborn import Stubborn
from logicfifo.vass.methods.search.turns import Search
from logicfifo.vass.questions import Through, Verdict

_RECENT = 16  # records compared with each new one; all are, at each power of two
_LONGEST_SHORT_LOOP = 100


def short_lasso(space: Space, growing: bool, through: Through = ()) -> Search:
    """Breadth first, for a witness that is easy to read. It never says no."""
    last_rule = {space.start: -1}
    # With each configuration: its ancestors, and the steps since each set of rules was last met.
    queue: deque[tuple[int, tuple[int, ...], list[int]]]
    queue = deque([(space.start, (), [0] * len(through))])
    while queue:
        packed, ancestors, before = queue.popleft()
        ancestors = (packed, *ancestors[:_LONGEST_SHORT_LOOP])
        for rule in space.enabled(space.unpack(packed)):
            after = space.after(packed, rule)
            ages = [0 if rule in s else age + 1 for s, age in zip(through, before, strict=True)]
            too_near = max(ages, default=0)
            covered = space.first_covered(after, ancestors[too_near:], growing)
            if covered is not None:
                path = [*space.path(last_rule, packed), rule]
                return _lasso(path, len(path) - too_near - covered - 1)
            if after not in last_rule:
                last_rule[after] = rule
                queue.append((after, ancestors, ages))
        yield
    return None


def any_lasso(space: Space, growing: bool) -> Search:
    """Stubborn sets keep some infinite run, but perhaps not one that grows."""
    stubborn = Stubborn(space, Groups(space))
    reduced = _DepthFirst(space, growing)
    if verdict := (yield from reduced.search(lambda at: stubborn.onwards(at, space.enabled(at)))):
        return verdict
    if not reduced.met_cycle:
        count = len(reduced.seen)
        reason = f"every run ends in a search of all {count:,} configurations that can matter"
        return Verdict(False, reason=reason)
    if stubborn.reduced:
        reduced = _DepthFirst(space, growing)
        if verdict := (yield from reduced.search(space.enabled)):
            return verdict
    return Verdict(False, reason=f"a search finds only {len(reduced.seen):,} configurations")


class _DepthFirst:
    def __init__(self, space: Space, growing: bool) -> None:
        self.space, self.growing = space, growing
        self.seen = {space.start}
        self.met_cycle = False
        self._rules: list[int] = []
        self._depth: dict[int, int] = {}  # of each configuration on the path
        self._untried: list[Iterator[int]] = []
        # Those on the path with more tokens than any before: (tokens, depth, packed).
        self._records: list[tuple[int, int, int]] = []

    def search(self, choose: Callable[[Snapshot], list[int]]) -> Search:
        space, depth = self.space, self._depth
        self._enter(space.start, choose)
        while self._untried:
            packed = next(reversed(depth))
            for rule in self._untried[-1]:
                after = space.after(packed, rule)
                if after in depth:
                    self.met_cycle = True
                    if not self.growing:
                        return _lasso([*self._rules, rule], depth[after])
                elif after not in self.seen:
                    self.seen.add(after)
                    self._rules.append(rule)
                    if (covered := self._enter(after, choose)) is not None:
                        return _lasso(self._rules, covered)
                    yield
                    break
            else:
                self._leave()
        return None

    def _enter(self, packed: int, choose: Callable[[Snapshot], list[int]]) -> int | None:
        """The depth of an earlier configuration that this one covers, if one is noticed."""
        at, records = self.space.unpack(packed), self._records
        self._depth[packed] = len(self._untried)
        self._untried.append(iter(choose(at)))
        tokens = sum(at.marking.values())
        if records and tokens <= records[-1][0]:
            return None
        thorough = len(records) & (len(records) - 1) == 0
        earlier = records[::-1] if thorough else records[: -_RECENT - 1 : -1]
        covered = self.space.first_covered(packed, [record[2] for record in earlier], True)
        records.append((tokens, self._depth[packed], packed))
        return None if covered is None else earlier[covered][1]

    def _leave(self) -> None:
        self._untried.pop()
        del self._rules[-1:]
        if self._depth.popitem()[0] == self._records[-1][2]:
            self._records.pop()


def _lasso(path: Sequence[int], stem: int) -> Verdict:
    return Verdict(True, stem=tuple(path[:stem]), loop=tuple(path[stem:]))
