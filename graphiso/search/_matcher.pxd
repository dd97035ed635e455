from libc.stdint cimport int64_t

from graphiso.search._generators cimport Generators
from graphiso.search._memory cimport Ints, Owner
from graphiso.search._partition cimport Partition
from graphiso.search._sieve cimport Sieve
from graphiso.search._survey cimport Survey
from graphiso.search._walk cimport Walk


cdef struct Limit:  # how many children of a node on the first path are not images of the path's own
    int deviations  # and differ in their trace
    int failures  # and differ only further down


cdef class Goal(Owner):
    cdef Partition leaf
    cdef Limit* limits
    cdef int known_depth  # limits hold from this depth down
    cdef Survey survey
    cdef Sieve sieve


cdef class Matcher(Walk):
    cdef Goal goal
    cdef bint found

    cdef int resume(self, int64_t work) except -1 nogil
    cdef int succeed(self) except -1 nogil
    cdef int probe_depth(self) noexcept nogil


cdef class GroupWalk(Matcher):
    cdef Ints entered  # children of the node at `spine` whose trace agreed


cdef Matcher new_matcher(Goal goal, Partition root)
cdef int race(Goal goal, Matcher matcher, GroupWalk group) except -1
cdef Generators stabiliser(Partition leaf, int floor)
cdef GroupWalk begin_group(Partition leaf, int floor)
cdef int run_alone(GroupWalk group) except -1
