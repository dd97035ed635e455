from libc.stdint cimport int64_t, uint64_t


cdef class Clock:
    cdef readonly int64_t work  # roughly, arcs scanned; budgets count this, so runs are reproducible
    cdef int64_t next_poll
    cdef int64_t nodes  # of search trees, for the progress display
    cdef uint64_t state
    cdef uint64_t hash_mask
    cdef object monitor

    cdef int poll(self) except -1 nogil
    cdef int random_below(self, int bound) noexcept nogil


cdef inline int spend(Clock clock, int64_t work) except -1 nogil:
    clock.work += work
    if clock.work >= clock.next_poll:
        clock.poll()
    return 0
