from libc.math cimport frexp, ldexp
from libc.stdint cimport int64_t


cdef class Hungarian:
    cdef int64_t[:, ::1] costs  # from 0 to 2^60; after `solve`, less the prices of their row and column
    cdef int[::1] column_of, row_of, came_from, waiting
    cdef int64_t[::1] row_prices, column_prices, distances
    cdef object poll

    cdef int64_t solve(self, int n, int64_t enough) except -1 nogil
    cdef int64_t start(self, int n, int64_t enough) noexcept nogil
    cdef int64_t augment(self, int n, int root, int64_t enough) noexcept nogil


cdef inline double scale_for(double limit) noexcept nogil:
    """The power of two that brings `limit` just below 2^52, where floats still hold every whole number."""
    cdef int exponent
    frexp(limit, &exponent)
    return ldexp(1.0, min(52 - exponent, 1000))


cdef inline int64_t whole_below(double scaled) noexcept nogil:
    """A scaled cost, rounded down. Whatever is far above the limit, infinity too, becomes 2^53."""
    return <int64_t>min(scaled, 9007199254740992.0)
