cimport cython
from logicfifo.kernels.tables cimport PairTable, grown, zeros

@cython.final
cdef class Words:
    cdef int[::1] fronts, lasts, lengths, firsts, rests
    cdef readonly int count
    cdef PairTable _known

    cpdef list letters(self, int word)
    @cython.locals(found=int)
    cdef int appended(self, int word, int letter) except -1
    @cython.locals(found=int)
    cdef int rest(self, int word) except -1
    cdef bint has(self, int word, int letter) noexcept
    cdef int added(self, int word, int letter) except -1
    cdef int removed(self, int word, int letter) except -1
