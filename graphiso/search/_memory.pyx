"""Checked allocation, a growable vector and a sort: what C lacks and every kernel needs."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memset

import numpy as np


cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    static void prefer_huge_pages(void *block, size_t size) {
        size_t skipped = -(size_t)block & 4095;
        if (size >= (1 << 22)) madvise((char *)block + skipped, size - skipped, MADV_HUGEPAGE);
    }
    #else
    #define prefer_huge_pages(block, size)
    #endif
    """
    # Large graphs are read at random, and with small pages most of that time goes to finding the page.
    void prefer_huge_pages(void* block, size_t size) nogil


cdef class Owner:
    """Frees its arrays when it dies. Each is a block of its own, so a sanitizer sees its bounds."""

    def __dealloc__(self):
        cdef int i
        for i in range(self.block_count):
            free(self.blocks[i])

    cdef void* allocate(self, Py_ssize_t count, size_t size) except NULL:
        assert self.block_count < 16
        cdef void* block = calloc(max(count, 1), size)
        if block == NULL:
            raise MemoryError
        prefer_huge_pages(block, count * size)
        self.blocks[self.block_count] = block
        self.block_count += 1
        return block

    cdef int* integers(self, Py_ssize_t count) except NULL:
        return <int*>self.allocate(count, sizeof(int))


@cython.final
@cython.freelist(16)
cdef class Ints:
    """A growable vector of C ints."""

    def __dealloc__(self):
        free(self.data)

    cdef int reserve(self, Py_ssize_t capacity) except -1 nogil:
        if capacity <= self.capacity:
            return 0
        capacity = max(capacity, 2 * self.capacity)
        cdef int* grown = <int*>realloc(self.data, capacity * sizeof(int))
        if grown == NULL:
            with gil:
                raise MemoryError
        prefer_huge_pages(grown, capacity * sizeof(int))
        self.data, self.capacity = grown, capacity
        return 0

    def tolist(self):
        return [self.data[i] for i in range(self.size)]

    def toarray(self):
        return np.frombuffer((<char*>self.data)[:self.size * sizeof(int)] if self.size else b"", np.intc)


cdef Ints zeros(Py_ssize_t size):
    cdef Ints items = Ints.__new__(Ints)
    items.reserve(max(size, 1))
    memset(items.data, 0, size * sizeof(int))
    items.size = size
    return items


cdef Ints copy_of(const int* data, Py_ssize_t size):
    cdef Ints items = zeros(size)
    if size:
        memcpy(items.data, data, size * sizeof(int))
    return items


cdef Ints from_array(array):
    cdef Py_buffer view
    PyObject_GetBuffer(np.ascontiguousarray(array, np.intc), &view, PyBUF_C_CONTIGUOUS)
    try:
        return copy_of(<int*>view.buf, view.len // sizeof(int))
    finally:
        PyBuffer_Release(&view)


cdef void sort_by_key(uint64_t* pairs, uint64_t* spare, Py_ssize_t size) noexcept nogil:
    """Sort stably by the upper 32 bits: by insertion when short, otherwise a byte at a time."""
    cdef Py_ssize_t i, j
    cdef uint64_t item, varying = 0
    cdef uint64_t* source = pairs
    cdef int shift
    if size <= 20:
        for i in range(1, size):
            item, j = pairs[i], i
            while j and pairs[j - 1] >> 32 > item >> 32:
                pairs[j] = pairs[j - 1]
                j -= 1
            pairs[j] = item
        return
    for i in range(size):
        varying |= pairs[i] ^ pairs[0]
    for shift in range(32, 64, 8):
        if (varying >> shift) & 255:
            distribute(source, spare, size, shift, (varying >> shift) & 255)
            source, spare = spare, source
    if source != pairs:
        memcpy(pairs, source, size * sizeof(uint64_t))


cdef void distribute(
    uint64_t* source, uint64_t* target, Py_ssize_t size, int shift, int mask
) noexcept nogil:
    """One counting-sort pass. Bits outside `mask` are equal in all keys, so few buckets do."""
    cdef unsigned int starts[257]
    cdef Py_ssize_t i
    cdef int digit
    memset(starts, 0, (mask + 2) * sizeof(int))
    for i in range(size):
        starts[((source[i] >> shift) & mask) + 1] += 1
    for i in range(mask):
        starts[i + 1] += starts[i]
    for i in range(size):
        digit = (source[i] >> shift) & mask
        target[starts[digit]] = source[i]
        starts[digit] += 1
