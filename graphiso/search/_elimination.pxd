from libc.stdint cimport int64_t

from graphiso.search._clock cimport Clock
from graphiso.search._memory cimport Ints

cdef enum:
    FACTOR_BITS = 5  # a term is one int: primes are below 2^5, and unknowns below 2^26


cdef class System:
    cdef int prime
    cdef int constant
    cdef Clock clock
    cdef list equations  # of Ints, or None once retired
    cdef list holders  # per unknown, the equations that hold it or once did
    cdef Ints uses  # per unknown, how many hold it
    cdef list by_length  # the equations that have each length or once had it
    cdef int least_length
    cdef Ints history  # triples: to this equation, that one was added, so many times
    cdef Ints spare

    cdef int add(self, Ints terms) except -1
    cdef Ints contradiction(self, int64_t allowance)

    cdef int eliminate_by(self, int number) except -1
    cdef int add_multiple(self, int number, Ints pivot, int pivot_number, int factor) except -1
    cdef Ints factors_of(self, int number)
    cdef int hold(self, int unknown, int number) except -1
    cdef int schedule(self, int number) except -1
    cdef int shortest(self) except -2


cdef inline int term(int unknown, int factor) noexcept:
    return unknown << FACTOR_BITS | factor


cdef inline int unknown_of(int packed) noexcept:
    return packed >> FACTOR_BITS


cdef inline int factor_of(int packed) noexcept:
    return packed & ((1 << FACTOR_BITS) - 1)
