cimport cython
from logicfifo.kernels.tables cimport PairTable, grown, mixed, zeros

@cython.final
cdef class Forest:
    cdef public int[::1] roots
    cdef object _moves_of, _tick
    cdef PairTable _known
    cdef int[::1] _pool, _unique, _cache, _stack, _moves, _levels, _child, _touched, _queued
    cdef int _used, _nodes, _top, _moves_used, _relations, _values
    cdef long long _ticks

    @cython.locals(seen="int[::1]", found="int[::1]", base=int, edge=int, below=int, value=int)
    cpdef list values_under(self, int node)
    @cython.locals(base=int, at=int)
    cpdef int node(self, list edges) except -1
    @cython.locals(at=int)
    cpdef list edges(self, int node)
    @cython.locals(low=int, high=int, middle=int, found=int)
    cpdef int child(self, int node, int value) noexcept
    @cython.locals(found=int, base=int, i=int, j=int, left_end=int, right_end=int, one=int, other=int, first=int, second=int)
    cpdef int combine(self, int operation, int left, int right) except -1
    @cython.locals(node=int, level=int, value=int)
    cpdef int closure(self, list values) except -1
    @cython.locals(found=int, touched=int, edge=int, value=int, below=int, moves=int, move=int)
    cpdef int image(self, int node, int relation, int level, bint closed) except -1
    @cython.locals(operation=int, found=int, end=int, changed=bint, edge=int, value=int, below=int, moves=int, move=int, goal=int, base=int)
    cpdef int origins(self, int within, int target, int relation, int level, bint closed) except -1
    cdef int _add(self, int value, int below, int touched) except -1
    @cython.locals(root=int, first=int, last=int, value=int, moves=int, move=int, found=int, target=int, before=int)
    cdef int _saturate(self, int level, int touched) except -1
    @cython.locals(base=int, gap=int, edge=int, value=int, at=int)
    cdef int _collect(self, int touched) except -1
    cdef int _push(self, int value, int below) except -1
    @cython.locals(size=int, node=int, at=int, cell=int)
    cdef int _commit(self, int base) except -1
    @cython.locals(size=int, code=cython.longlong, mask=int, at=int, other=int)
    cdef int _cell(self, int node) noexcept
    @cython.locals(at=int)
    cdef int _recall(self, int first, int second, int operation) noexcept
    @cython.locals(old="int[::1]", at=int)
    cdef int _remember(self, int first, int second, int operation, int result) except -1
    @cython.locals(at=int)
    cdef int _store(self, int first, int second, int operation, int result) noexcept
    @cython.locals(found=int, moves=list, at=int)
    cdef int _lookup(self, int relation, int value) except -1
