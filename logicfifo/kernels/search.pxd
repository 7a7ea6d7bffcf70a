cimport cython
from logicfifo.kernels.tables cimport PairTable, grown, mixed, packed, zeros
from logicfifo.kernels.words cimport Words

@cython.final
cdef class Search:
    cdef readonly Words words
    cdef readonly long long count
    cdef object _ask, _tick
    cdef list _used_swaps
    cdef PairTable _respelt
    cdef int _processes, _control, _root, _width, _swaps, _states, _letters, _members
    cdef int _stamp, _used, _heap_size
    cdef long long _seed
    cdef int[::1] _start, _bases, _rows, _rivals_at, _effects_at, _effects, _targets, _standing, _data
    cdef int[::1] _swapped, _slot_maps, _state_maps, _letter_maps, _state_roles, _letter_roles
    cdef int[::1] _signatures, _now, _next, _spare, _record, _enabled, _ends, _stamps, _pending
    cdef int[::1] _pool, _seen, _heap

    @cython.locals(record=int, visits=cython.longlong)
    cpdef int explore(self, bint nearest_first) except -1
    @cython.locals(at=int)
    cpdef list trace(self, int record)
    @cython.locals(taken="int[::1]", process=int, count=int, total=int, chosen=int, ways=int, slot=int, at=int)
    cpdef list wander(self, int seed, int steps, int longest)
    cdef int _random(self, int limit) noexcept
    @cython.locals(total=int, seed=int, is_enough=bint, turn=int, process=int, is_in_set=bint, at=int, found=int, standing=int)
    cdef int _expand(self, int record, bint nearest_first) except -1
    @cython.locals(best=int, least=int, process=int, size=int)
    cdef int _best_seed(self, int total) except -2
    @cython.locals(at=int)
    cdef bint _is_seed(self, int process) noexcept
    @cython.locals(waiting=int, size=int, process=int, rivals=int, at=int, slot=int, capacity=int, other=int, length=int)
    cdef int _close(self, int seed, int least, int tried) except -1
    @cython.locals(count=int, process=int, step=int)
    cdef int _list_enabled(self) noexcept
    @cython.locals(at=int, kind=int, held=int, operand=int)
    cdef inline bint _is_possible(self, int step) noexcept
    @cython.locals(slot=int, at=int, kind=int, operand=int, held=int)
    cdef int _take(self, int step) except -1
    @cython.locals(kind=int, second=int, at=int, first=int)
    cdef int _holds(self, int node) except -1
    @cython.locals(kind=int, second=int, at=int, found=int, part=int)
    cdef int _distance(self, int node) noexcept
    @cython.locals(member=int, total=cython.longlong, slot=int, word=int, code=int, swap=int)
    cdef int _normalise(self) except -1
    @cython.locals(slot=int, held=int)
    cdef int _swap(self, int swap) except -1
    @cython.locals(found=int, letter=int)
    cdef int _respell(self, int word, int swap, int is_sorted) except -1
    @cython.locals(size=int, bits=int, cell=int, slot=int, value=int)
    cdef int _pack(self) noexcept
    @cython.locals(at=int, bits=int, slot=int, value=int, shift=int, group=int)
    cdef int _load(self, int record) noexcept
    @cython.locals(code=cython.longlong, mask=int, at=int, other=int)
    cdef int _cell(self, int size) noexcept
    @cython.locals(size=int, cell=int, record=int, at=int, cost=int, slot=int)
    cdef int _store(self, int parent, bint nearest_first) except -1
    @cython.locals(record=int, size=int, at=int)
    cdef int _rehash(self) except -1
    @cython.locals(at=int)
    cdef int _push(self, int cost, int record) except -1
    @cython.locals(found=int, at=int, cost=int, record=int, child=int)
    cdef int _pop(self) noexcept
    cdef inline bint _precedes(self, int cost, int record, int at) noexcept
