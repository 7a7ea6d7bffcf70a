"""Multi-way decision diagrams, with saturation (Ciardo, Marmorstein and Siminiceanu).

A node is its place in one pool: the number of its edges, then each edge's value and child, by
rising value. Node 0 is the empty set and node 1 ends every path. No level is skipped, and each
value belongs to one level.

A relation has a level, and leaves the levels above it alone. For each value of its level it has
moves: a new value, and the relation for the levels below. Relation 0 changes nothing. Moves are
asked for when they are first needed, so values are found as the search goes.
"""

from __future__ import annotations

from collections.abc import Callable

from logicfifo.kernels.tables import PairTable, grown, mixed, zeros

UNION, INTERSECTION, DIFFERENCE = range(3)  # in the cache, 3 to 6 are the kinds of image


class Forest:
    def __init__(
        self, levels: int, moves_of: Callable[[int, int], list[int]], tick: Callable[[int], None]
    ) -> None:
        """`tick` is called now and then, with the size of the pool."""
        self.roots = zeros(levels + 1)  # for each level, all the events that start there
        self._moves_of = moves_of
        self._tick = tick
        self._ticks = 0
        self._pool, self._used = zeros(1 << 12), 2
        self._unique, self._nodes = zeros(1 << 10), 0
        self._cache = zeros(4 << 10)
        self._stack, self._top = zeros(1 << 10), 0
        self._known, self._moves, self._moves_used = PairTable(), zeros(1 << 10), 1
        self._levels, self._relations = zeros(64), 1
        # By value: its child in the node being built, and its links in two lists.
        self._child, self._touched, self._queued = zeros(64), zeros(64), zeros(64)
        self._values = 1

    def new_value(self) -> int:
        if self._values == len(self._child):
            self._child = grown(self._child, 0)
            self._touched = grown(self._touched, 0)
            self._queued = grown(self._queued, 0)
        self._values += 1
        return self._values - 1

    def new_relation(self, level: int) -> int:
        if self._relations == len(self._levels):
            self._levels = grown(self._levels, 0)
        self._levels[self._relations] = level
        self._relations += 1
        return self._relations - 1

    def forget(self) -> None:
        """For when the roots have changed: what was cached about closures no longer holds."""
        self._cache = zeros(max(4 << 10, len(self._cache) >> 1))
        self._ticks = 0

    def values_under(self, node: int) -> list[int]:
        """Those on some path."""
        seen, found = zeros((self._used >> 4) + 1), zeros(self._values)
        base = self._top
        self._push(node, 0)
        while self._top > base:
            self._top -= 2
            node = self._stack[self._top]
            for edge in range(node + 1, node + 1 + 2 * self._pool[node], 2):
                found[self._pool[edge]], below = 1, self._pool[edge + 1]
                if not seen[below >> 4] >> (below & 15) & 1:
                    seen[below >> 4] |= 1 << (below & 15)
                    self._push(below, 0)
        return [value for value in range(self._values) if found[value]]

    def node(self, edges: list[int]) -> int:
        base = self._top
        for at in range(0, len(edges), 2):
            self._push(edges[at], edges[at + 1])
        return self._commit(base)

    def edges(self, node: int) -> list[int]:
        return [self._pool[at] for at in range(node + 1, node + 1 + 2 * self._pool[node])]

    def child(self, node: int, value: int) -> int:
        low, high = 0, self._pool[node]
        while low < high:
            middle = (low + high) >> 1
            found = self._pool[node + 1 + 2 * middle]
            if found == value:
                return self._pool[node + 2 + 2 * middle]
            if found < value:
                low = middle + 1
            else:
                high = middle
        return 0

    def combine(self, operation: int, left: int, right: int) -> int:
        if left == right:
            return 0 if operation == 2 else left
        if not left or not right:
            return left + right if operation == 0 else 0 if operation == 1 else left
        if left > right and operation != 2:
            left, right = right, left
        found = self._recall(left, right, operation)
        if found >= 0:
            return found
        base, i, j = self._top, left + 1, right + 1
        left_end, right_end = i + 2 * self._pool[left], j + 2 * self._pool[right]
        while i < left_end or j < right_end:
            one = self._pool[i] if i < left_end else 0x7FFFFFFF
            other = self._pool[j] if j < right_end else 0x7FFFFFFF
            first = second = 0
            if one <= other:
                first, i = self._pool[i + 1], i + 2
            if other <= one:
                second, j = self._pool[j + 1], j + 2
            found = self.combine(operation, first, second)
            if found:
                self._push(min(one, other), found)
        return self._remember(left, right, operation, self._commit(base))

    def closure(self, values: list[int]) -> int:
        """All that the events reach from one configuration, which is given from level 1 up."""
        node = 1
        for level in range(1, len(values) + 1):
            value = values[level - 1]
            self._child[value], self._touched[value] = node, 0
            node = self._collect(self._saturate(level, value))
        return node

    def image(self, node: int, relation: int, level: int, closed: bool) -> int:
        """If `closed`, the node must be saturated, and so is the result."""
        if not relation or not node:
            return node
        found = self._recall(node, relation, 3 + closed)
        if found >= 0:
            return found
        touched = 0
        for edge in range(node + 1, node + 1 + 2 * self._pool[node], 2):
            value, below = self._pool[edge], self._pool[edge + 1]
            if level > self._levels[relation]:
                touched = self._add(value, self.image(below, relation, level - 1, closed), touched)
                continue
            moves = self._lookup(relation, value)
            for move in range(moves + 1, moves + 1 + self._moves[moves], 2):
                found = self.image(below, self._moves[move + 1], level - 1, closed)
                touched = self._add(self._moves[move], found, touched)
        if closed and touched:
            touched = self._saturate(level, touched)
        return self._remember(node, relation, 3 + closed, self._collect(touched))

    def origins(self, within: int, target: int, relation: int, level: int, closed: bool) -> int:
        """What the relation takes from `within` into the target.

        If `closed`, also all that gets to those by any events without leaving `within` (after Zhao
        and Ciardo). Relation 0 then gives backward reachability.
        """
        if not within or not target:
            return 0
        if not relation and (within == target or not closed):
            return self.combine(1, within, target)
        operation = 8 * relation + 5 + closed
        found = self._recall(within, target, operation)
        if found >= 0:
            return found
        end, changed = within + 1 + 2 * self._pool[within], False
        for edge in range(within + 1, end, 2):
            value, below = self._pool[edge], self._pool[edge + 1]
            if level > self._levels[relation]:
                found = self.origins(below, self.child(target, value), relation, level - 1, closed)
            else:
                found, moves = 0, self._lookup(relation, value)
                for move in range(moves + 1, moves + 1 + self._moves[moves], 2):
                    goal = self.child(target, self._moves[move])
                    goal = self.origins(below, goal, self._moves[move + 1], level - 1, closed)
                    found = self.combine(0, found, goal)
            self._child[value] = found
            changed = changed or found != 0
        while changed and closed and self.roots[level]:
            changed = False
            for edge in range(end - 2, within, -2):
                value, below = self._pool[edge], self._pool[edge + 1]
                found, moves = self._child[value], self._lookup(self.roots[level], value)
                for move in range(moves + 1, moves + 1 + self._moves[moves], 2):
                    if found != below:
                        goal = self._child[self._moves[move]]
                        goal = self.origins(below, goal, self._moves[move + 1], level - 1, True)
                        found = self.combine(0, found, goal)
                changed = changed or found != self._child[value]
                self._child[value] = found
        base = self._top
        for edge in range(within + 1, end, 2):
            value = self._pool[edge]
            if self._child[value]:
                self._push(value, self._child[value])
                self._child[value] = 0
        return self._remember(within, target, operation, self._commit(base))

    def _add(self, value: int, below: int, touched: int) -> int:
        """To the node being built, whose values are a list that starts at `touched`."""
        if not below:
            return touched
        if self._child[value]:
            below = self.combine(0, self._child[value], below)
        else:
            self._touched[value], touched = touched, value
        self._child[value] = below
        return touched

    def _saturate(self, level: int, touched: int) -> int:
        """Fires the level's events on the node being built, until it stops growing."""
        root = self.roots[level]
        first = last = value = touched if root else 0
        while value:
            last = value
            self._queued[value] = self._touched[value] if self._touched[value] else -1
            value = self._touched[value]
        while first > 0:
            value, first = first, self._queued[first]
            self._queued[value] = 0
            moves = self._lookup(root, value)
            for move in range(moves + 1, moves + 1 + self._moves[moves], 2):
                found = self.image(self._child[value], self._moves[move + 1], level - 1, True)
                target = self._moves[move]
                before = self._child[target]
                touched = self._add(target, found, touched)
                if self._child[target] != before and not self._queued[target]:
                    self._queued[target] = -1
                    if first > 0:
                        self._queued[last] = target
                    else:
                        first = target
                    last = target
        return touched

    def _collect(self, touched: int) -> int:
        """The node that was being built. Its edges are put in order by Shell's sort."""
        base = self._top
        while touched:
            self._push(touched, 0)
            touched = self._touched[touched]
        gap = (self._top - base) >> 1
        while gap > 1:
            gap = (gap * 5 - 1) // 11 if gap > 4 else 1
            for edge in range(base + 2 * gap, self._top, 2):
                value, at = self._stack[edge], edge
                while at >= base + 2 * gap and self._stack[at - 2 * gap] > value:
                    self._stack[at] = self._stack[at - 2 * gap]
                    at -= 2 * gap
                self._stack[at] = value
        for edge in range(base, self._top, 2):
            self._stack[edge + 1] = self._child[self._stack[edge]]
            self._child[self._stack[edge]] = 0
        return self._commit(base)

    def _push(self, value: int, below: int) -> int:
        if self._top + 2 > len(self._stack):
            self._stack = grown(self._stack, 0)
        self._stack[self._top], self._stack[self._top + 1] = value, below
        self._top += 2
        return 0

    def _commit(self, base: int) -> int:
        """The one node with the edges on the stack from here up."""
        size, self._top = self._top - base, base
        if not size:
            return 0
        if self._used > 0x70000000:  # a node's place must fit in 32 bits
            raise MemoryError
        if self._used + size + 1 > len(self._pool):
            self._pool = grown(self._pool, self._used + size + 1)
        node = self._used
        self._pool[node] = size >> 1
        for at in range(size):
            self._pool[node + 1 + at] = self._stack[base + at]
        cell = self._cell(node)
        if self._unique[cell]:
            return self._unique[cell]
        self._unique[cell] = node
        self._used += size + 1
        self._nodes += 1
        if 2 * self._nodes > len(self._unique):
            self._unique = zeros(2 * len(self._unique))
            at = 2
            while at < self._used:
                self._unique[self._cell(at)] = at
                at += 1 + 2 * self._pool[at]
        return node

    def _cell(self, node: int) -> int:
        """Of the unique table: the one with an equal node, or else a free one."""
        size, code, mask = 2 * self._pool[node], 0, len(self._unique) - 1
        for at in range(node + 1, node + 1 + size, 2):
            code = mixed(code + self._pool[at], self._pool[at + 1])
        while self._unique[code & mask]:
            other, at = self._unique[code & mask], 0
            while at <= size and self._pool[other + at] == self._pool[node + at]:
                at += 1
            if at > size:
                break
            code = (code & mask) + 1
        return code & mask

    def _recall(self, first: int, second: int, operation: int) -> int:
        at = 4 * (mixed(mixed(operation, first), second) & (len(self._cache) // 4 - 1))
        if (
            self._cache[at] == first
            and self._cache[at + 1] == second
            and self._cache[at + 2] == operation
        ):
            return self._cache[at + 3]
        return -1

    def _remember(self, first: int, second: int, operation: int, result: int) -> int:
        """The cache forgets on a clash, and doubles once it has been written through."""
        self._ticks += 1
        if not self._ticks & 0x3FFF:
            self._tick(self._used)
        if 8 * self._ticks > len(self._cache) and len(self._cache) < 4 << 23:
            old, self._cache = self._cache, zeros(2 * len(self._cache))
            for at in range(0, len(old), 4):
                if old[at]:
                    self._store(old[at], old[at + 1], old[at + 2], old[at + 3])
        return self._store(first, second, operation, result)

    def _store(self, first: int, second: int, operation: int, result: int) -> int:
        at = 4 * (mixed(mixed(operation, first), second) & (len(self._cache) // 4 - 1))
        self._cache[at], self._cache[at + 1] = first, second
        self._cache[at + 2], self._cache[at + 3] = operation, result
        return result

    def _lookup(self, relation: int, value: int) -> int:
        """Where its moves are, after their length."""
        found = self._known.get(relation, value)
        if found:
            return found
        moves, found = self._moves_of(relation, value), self._moves_used
        self._moves_used += len(moves) + 1
        if self._moves_used > len(self._moves):
            self._moves = grown(self._moves, self._moves_used)
        self._moves[found] = len(moves)
        for at in range(len(moves)):
            self._moves[found + 1 + at] = moves[at]
        return self._known.put(relation, value, found)
