from libc.stdint cimport int64_t

from graphiso.search._generators cimport Orbits
from graphiso.search._memory cimport Ints
from graphiso.search._partition cimport Partition


cdef int separate_by_invariant(Partition root, Partition guide) except -1
cdef int separate_by(Partition root, Ints keys, Partition guide) except -1
cdef Ints keys_of(Partition root, Orbits orbits)
cdef Ints guessed_keys(Partition root)
cdef int64_t work_of_keys(Partition root) noexcept nogil
cdef bint are_equal(Ints first, Ints second) noexcept
