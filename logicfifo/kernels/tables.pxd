cimport cython

cpdef int[::1] zeros(Py_ssize_t size)
cpdef int[::1] packed(numbers)
@cython.locals(new="int[::1]")
cpdef int[::1] grown(int[::1] old, Py_ssize_t least)
@cython.locals(product=cython.longlong)
cpdef int mixed(long long code, long long value) noexcept

@cython.final
cdef class PairTable:
    cdef int[::1] cells
    cdef Py_ssize_t mask, size
    cdef int get(self, int first, int second) noexcept
    @cython.locals(old="int[::1]", at=Py_ssize_t)
    cdef int put(self, int first, int second, int value) except -1
    @cython.locals(cell=Py_ssize_t)
    cdef Py_ssize_t _place(self, int first, int second) noexcept
