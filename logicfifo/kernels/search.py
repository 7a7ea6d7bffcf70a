"""Explicit search with stubborn sets and symmetry, and random runs.

A configuration is a vector with a state or a word in each slot, the processes first. States and
letters are numbered across all slots. `methods/compiled/tables.py` builds the tables.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from logicfifo.kernels.tables import PairTable, grown, mixed, packed, zeros
from logicfifo.kernels.words import Words

# The kernel has these as plain numbers, so that the compiler sees constants.
APPEND, POP, ADD, REMOVE, ROOM, UPDATE = range(6)  # what a step does to a slot
ALL, ANY, SWITCH, FIRST, ASK = range(5)  # the nodes of a goal
SPOILS, HARMLESS, EXCLUDED = range(3)  # how a step stands to the goal


class Search:
    def __init__(
        self,
        tables: Mapping[str, Sequence[int]],
        ask: Callable[[int, list[int]], bool],
        tick: Callable[[int, int], None],
    ) -> None:
        """`ask` is given a test's number and its slots' values; `tick`, the work and the bytes."""
        self.words = Words()
        self._ask, self._tick = ask, tick
        self._processes, self._control, self._root = tables["shape"]
        self._start, self._bases = packed(tables["start"]), packed(tables["bases"])
        self._width = len(tables["start"])
        # By state: where its steps and its rivals start. By step: where its effects start.
        self._rows, self._rivals_at = packed(tables["rows"]), packed(tables["rivals_at"])
        self._effects_at, self._effects = packed(tables["effects_at"]), packed(tables["effects"])
        self._targets, self._standing = packed(tables["targets"]), packed(tables["standing"])
        self._data = packed(tables["data"])  # the goal, the rivals, and tables by state or letter
        # Swap k exchanges the members `swapped[k]` and the next. Each has a stretch of these.
        self._swapped, self._swaps = packed(tables["swapped"]), len(tables["swapped"])
        self._slot_maps = packed(tables["slot_maps"])
        self._state_maps, self._letter_maps = (
            packed(tables["state_maps"]),
            packed(tables["letter_maps"]),
        )
        self._state_roles, self._letter_roles = (
            packed(tables["state_roles"]),
            packed(tables["letter_roles"]),
        )
        self._states, self._letters, self._members = tables["sizes"]
        self._signatures, self._respelt = zeros(self._members + 1), PairTable()
        self._used_swaps: list[int] | None = None
        self._now, self._next = zeros(self._width), zeros(self._width)
        self._spare, self._record = zeros(self._width), zeros(2 * self._width + 2)
        self._enabled, self._ends = zeros(len(self._targets) + 1), zeros(self._processes + 1)
        self._stamps, self._pending = zeros(self._processes), zeros(self._processes)
        self._stamp = 0
        # A record is its parent, twice its size (plus 1 once expanded), and the packed vector.
        self._pool, self._used = zeros(1 << 12), 1
        self._seen, self.count = zeros(1 << 10), 0
        self._heap, self._heap_size = zeros(1 << 10), 0
        self._seed = 1

    def explore(self, nearest_first: bool) -> int:
        """The record of a configuration in which the goal holds, or 0 if there is none."""
        self._next[:] = self._start
        record, visits = self._store(0, nearest_first), 0
        while record < self._used:
            if nearest_first:
                if not self._heap_size:
                    return 0
                record = self._pop()
            self._load(record)
            if self._holds(self._root):
                return record
            self._pool[record + 1] |= 1
            self._expand(record, nearest_first)
            visits += 1
            if not visits & 0xFFF:
                self._tick(self.count, 4 * (self._used + len(self._seen)))
            if not nearest_first:
                record += 2 + (self._pool[record + 1] >> 1)
        return 0

    def trace(self, record: int) -> list[tuple[int, list[int]]]:
        """The steps to it from the start, each with the swaps that came after it."""
        found: list[tuple[int, list[int]]] = []
        while self._pool[record]:
            self._load(self._pool[record])
            for at in range(self._list_enabled()):
                self._used_swaps = []
                self._take(self._enabled[at])
                self._normalise()
                if self._seen[self._cell(self._pack())] == record:
                    found.append((self._enabled[at], self._used_swaps))
                    break
            record = self._pool[record]
        self._used_swaps = None
        return found[::-1]

    def wander(self, seed: int, steps: int, longest: int) -> list[int] | None:
        """One random run to the goal, if it gets there, in which some processes are much slower."""
        self._seed, taken = seed, zeros(steps)
        for process in range(self._processes):
            self._pending[process] = 1 << self._random(4) * self._random(4)
        self._now[:] = self._start
        for count in range(steps):
            if self._holds(self._root):
                return [taken[at] for at in range(count)]
            self._list_enabled()
            total, chosen = 0, -1
            for process in range(self._processes):
                ways = self._ends[process + 1] - self._ends[process]
                total += self._pending[process] if ways else 0
                if ways and self._random(total) < self._pending[process]:
                    chosen = self._enabled[self._ends[process] + self._random(ways)]
            if chosen < 0:
                return None
            self._take(chosen)
            taken[count] = chosen
            for slot in range(self._control, self._width):
                if self.words.lengths[self._next[slot]] > longest:
                    taken[count] = -1
            if taken[count] >= 0:
                self._now[:] = self._next
        return None

    def _random(self, limit: int) -> int:
        self._seed = (self._seed * 48271) % 0x7FFFFFFF
        return self._seed % limit

    def _expand(self, record: int, nearest_first: bool) -> int:
        """A stubborn set is enough if it has a step that the goal excludes, or a harmless one to a
        configuration that is yet to be expanded (after Bošnački and Holzmann).
        """
        total = self._list_enabled()
        seed, is_enough = self._best_seed(total), False
        if seed >= 0:
            self._close(seed, total + 1, -1)
        for turn in range(2):
            for process in range(self._processes):
                is_in_set = seed >= 0 and self._stamps[process] == self._stamp
                for at in range(
                    self._ends[process], self._ends[process + 1] if is_in_set != turn else 0
                ):
                    self._take(self._enabled[at])
                    found, standing = (
                        self._store(record, nearest_first),
                        self._standing[self._enabled[at]],
                    )
                    if standing == 2 or (standing == 1 and not self._pool[found + 1] & 1):
                        is_enough = True
            if is_enough:
                break
        return 0

    def _best_seed(self, total: int) -> int:
        """The process whose stubborn set has the fewest steps; -1 if none leaves any out."""
        best, least = -1, total
        for process in range(self._processes):
            if self._is_seed(process):
                size = self._close(process, least, process)
                if size < least:
                    best, least = process, size
                if least == 1:
                    break
        return best

    def _is_seed(self, process: int) -> bool:
        for at in range(self._ends[process], self._ends[process + 1]):
            if self._standing[self._enabled[at]]:
                return True
        return False

    def _close(self, seed: int, least: int, tried: int) -> int:
        """Stamps its stubborn set and counts its steps, unless it is no better than one known."""
        if self._stamp == 0x7FFFFFFF:
            self._stamps, self._stamp = zeros(self._processes), 0
        self._stamp += 1
        self._stamps[seed], self._pending[0], waiting, size = self._stamp, seed, 1, 0
        while waiting:
            waiting -= 1
            process = self._pending[waiting]
            size += self._ends[process + 1] - self._ends[process]
            if size >= least or (process < tried and self._is_seed(process)):
                return least
            rivals = self._rivals_at[self._now[process]]
            for at in range(rivals + 1, rivals + 1 + self._data[rivals], 4):
                slot, capacity, other = self._data[at], self._data[at + 1], self._data[at + 2]
                if self._stamps[other] == self._stamp:
                    continue
                if slot >= 0:
                    length = self.words.lengths[self._now[slot]]
                    if length < capacity if capacity else length:
                        continue
                if self._data[self._data[at + 3] + self._now[other]]:
                    self._stamps[other], self._pending[waiting] = self._stamp, other
                    waiting += 1
        return size

    def _list_enabled(self) -> int:
        count = 0
        for process in range(self._processes):
            for step in range(self._rows[self._now[process]], self._rows[self._now[process] + 1]):
                if self._is_possible(step):
                    self._enabled[count] = step
                    count += 1
            self._ends[process + 1] = count
        return count

    def _is_possible(self, step: int) -> bool:
        for at in range(self._effects_at[step], self._effects_at[step + 1], 3):
            kind, held, operand = (
                self._effects[at],
                self._now[self._effects[at + 1]],
                self._effects[at + 2],
            )
            if (
                (kind == 1 and self.words.firsts[held] != operand)
                or (kind == 3 and not self.words.has(held, operand))
                or (kind == 4 and self.words.lengths[held] >= operand)
                or (kind == 5 and self._data[operand + held] < 0)
            ):
                return False
        return True

    def _take(self, step: int) -> int:
        for slot in range(self._width):
            self._next[slot] = self._now[slot]
        self._next[self._targets[2 * step]] = self._targets[2 * step + 1]
        for at in range(self._effects_at[step], self._effects_at[step + 1], 3):
            kind, slot, operand = self._effects[at], self._effects[at + 1], self._effects[at + 2]
            held = self._next[slot]
            if kind == 0:
                held = self.words.appended(held, operand)
            elif kind == 1:
                held = (
                    self.words.rests[held] if self.words.rests[held] >= 0 else self.words.rest(held)
                )
            elif kind == 2:
                held = self.words.added(held, operand)
            elif kind == 3:
                held = self.words.removed(held, operand)
            elif kind == 5:
                held = self._data[operand + held]
            self._next[slot] = held
        return 0

    def _holds(self, node: int) -> int:
        kind, second = self._data[node], self._data[node + 1]
        if kind < 2:
            for at in range(node + 2, node + 2 + second):
                if self._holds(self._data[at]) == kind:
                    return kind
            return 1 - kind
        if kind == 2:
            return self._holds(self._data[self._data[node + 2] + self._now[second]])
        if kind == 3:
            first = self.words.firsts[self._now[second]]
            return self._data[node + 3] if first < 0 else self._data[self._data[node + 2] + first]
        values = [self._now[self._data[at]] for at in range(node + 2, node + 2 + second)]
        return 1 if self._ask(node, values) else 0

    def _distance(self, node: int) -> int:
        """Of the next vector, by the processes' own graphs."""
        kind, second = self._data[node], self._data[node + 1]
        if kind >= 2:
            return self._data[self._data[node + 3] + self._next[second]] if kind == 2 else 0
        found = 1 << 20 if kind else 0
        for at in range(node + 2, node + 2 + second):
            part = self._distance(self._data[at])
            found = min(found, part) if kind else min(found + part, 1 << 20)
        return found

    def _normalise(self) -> int:
        """Sorts interchangeable members by signatures that no swap changes."""
        for member in range(self._members):
            total = 0
            for slot in range(self._control):
                total += self._state_roles[member * self._states + self._next[slot]]
            for slot in range(self._control, self._width):
                word, code = self._next[slot], 0
                while word:
                    code = mixed(
                        code, self._letter_roles[member * self._letters + self.words.lasts[word]]
                    )
                    word = self.words.fronts[word]
                total += code
            self._signatures[member] = total & 0x7FFFFFFF
        swap = 0
        while swap < self._swaps:
            member = self._swapped[swap]
            if self._signatures[member] <= self._signatures[member + 1]:
                swap += 1
                continue
            self._signatures[member], self._signatures[member + 1] = (
                self._signatures[member + 1],
                self._signatures[member],
            )
            self._swap(swap)
            swap = max(0, swap - 1)
        return 0

    def _swap(self, swap: int) -> int:
        if self._used_swaps is not None:
            self._used_swaps.append(swap)
        for slot in range(self._width):
            held = self._next[slot]
            if slot < self._control:
                held = self._state_maps[swap * self._states + held]
            elif held:
                held = self._respell(held, swap, self._bases[slot])
            self._spare[self._slot_maps[swap * self._width + slot]] = held
        for slot in range(self._width):
            self._next[slot] = self._spare[slot]
        return 0

    def _respell(self, word: int, swap: int, is_sorted: int) -> int:
        found = self._respelt.get(word, swap) if word else 0
        if word and not found:
            found = self._respell(self.words.fronts[word], swap, is_sorted)
            letter = self._letter_maps[swap * self._letters + self.words.lasts[word]]
            found = (
                self.words.added(found, letter) if is_sorted else self.words.appended(found, letter)
            )
            self._respelt.put(word, swap, found)
        return found

    def _pack(self) -> int:
        """The next vector, in groups of four bits and one that says whether more follow."""
        size = bits = cell = 0
        for slot in range(self._width):
            value = self._next[slot] - (self._bases[slot] if slot < self._control else 0)
            while value >= 0:
                cell |= (value & 15 | (16 if value > 15 else 0)) << bits
                value, bits = value >> 4 if value > 15 else -1, bits + 5
                if bits == 30:
                    self._record[size], size, bits, cell = cell, size + 1, 0, 0
        self._record[size] = cell
        return size + 1 if bits else size

    def _load(self, record: int) -> int:
        at, bits = record + 2, 0
        for slot in range(self._width):
            value, shift, group = 0, 0, 16
            while group & 16:
                group = self._pool[at] >> bits & 31
                value, shift, bits = value | (group & 15) << shift, shift + 4, bits + 5
                if bits == 30:
                    at, bits = at + 1, 0
            self._now[slot] = value + (self._bases[slot] if slot < self._control else 0)
        return 0

    def _cell(self, size: int) -> int:
        """Of the table of records: the one with the packed vector, or else a free one."""
        code, mask = 0, len(self._seen) - 1
        for at in range(size):
            code = mixed(code, self._record[at])
        while self._seen[code & mask]:
            other, at = self._seen[code & mask], 0
            if self._pool[other + 1] >> 1 == size:
                while at < size and self._pool[other + 2 + at] == self._record[at]:
                    at += 1
                if at == size:
                    break
            code = (code & mask) + 1
        return code & mask

    def _store(self, parent: int, nearest_first: bool) -> int:
        """The next vector's record, which may be new."""
        if self._swaps and parent:
            self._normalise()
        size = self._pack()
        cell, record = self._cell(size), self._used
        if self._seen[cell]:
            return self._seen[cell]
        if record > 0x70000000:
            raise MemoryError
        self._used += size + 2
        if self._used > len(self._pool):
            self._pool = grown(self._pool, self._used)
        self._pool[record], self._pool[record + 1], self._seen[cell] = parent, 2 * size, record
        for at in range(size):
            self._pool[record + 2 + at] = self._record[at]
        self.count += 1
        if nearest_first:
            cost = 2 * self._distance(self._root)
            for slot in range(self._control, self._width):
                cost += self.words.lengths[self._next[slot]]
            self._push(cost, record)
        if 3 * self.count > 2 * len(self._seen):
            self._rehash()
        return record

    def _rehash(self) -> int:
        self._seen, record = zeros(2 * len(self._seen)), 1
        while record < self._used:
            size = self._pool[record + 1] >> 1
            for at in range(size):
                self._record[at] = self._pool[record + 2 + at]
            self._seen[self._cell(size)] = record
            record += size + 2
        return 0

    def _push(self, cost: int, record: int) -> int:
        """A binary heap of pairs, with the least cost first, and then the latest record."""
        if 2 * self._heap_size + 4 > len(self._heap):
            self._heap = grown(self._heap, 0)
        self._heap_size += 1
        at = self._heap_size
        while at > 1 and self._precedes(cost, record, at >> 1):
            self._heap[2 * at], self._heap[2 * at + 1] = self._heap[at & ~1], self._heap[at | 1]
            at >>= 1
        self._heap[2 * at], self._heap[2 * at + 1] = cost, record
        return 0

    def _pop(self) -> int:
        found, at = self._heap[3], 1
        cost, record = self._heap[2 * self._heap_size], self._heap[2 * self._heap_size + 1]
        self._heap_size -= 1
        while 2 * at <= self._heap_size:
            child = 2 * at
            if child < self._heap_size and self._precedes(
                self._heap[2 * child + 2], self._heap[2 * child + 3], child
            ):
                child += 1
            if self._precedes(cost, record, child):
                break
            self._heap[2 * at], self._heap[2 * at + 1] = (
                self._heap[2 * child],
                self._heap[2 * child + 1],
            )
            at = child
        self._heap[2 * at], self._heap[2 * at + 1] = cost, record
        return found

    def _precedes(self, cost: int, record: int, at: int) -> bool:
        return cost < self._heap[2 * at] or (
            cost == self._heap[2 * at] and record > self._heap[2 * at + 1]
        )
