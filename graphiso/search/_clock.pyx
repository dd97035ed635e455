"""What all kernels of one run share: the work done, the random numbers, and the way to be stopped."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from graphiso.search._memory cimport mix

cdef int64_t POLL_INTERVAL = 1 << 20


@cython.final
cdef class Clock:
    """Tests lower `hash_bits` to show that a hash collision costs time and never changes an answer."""

    def __cinit__(self, monitor=None, uint64_t seed=0, int hash_bits=64):
        self.monitor = monitor
        self.state = seed
        self.next_poll = POLL_INTERVAL
        self.hash_mask = ~(<uint64_t>0) << (64 - hash_bits) if hash_bits else 0

    cdef int poll(self) except -1 nogil:
        self.next_poll = self.work + POLL_INTERVAL
        with gil:
            PyErr_CheckSignals()
            if self.monitor is not None:
                self.monitor.poll(f"{self.nodes:,} nodes" if self.nodes else "")
        return 0

    cdef int random_below(self, int bound) noexcept nogil:
        self.state += 1
        return <int>(((mix(self.state) >> 32) * <uint64_t>bound) >> 32)
