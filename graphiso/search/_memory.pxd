from libc.stdint cimport uint64_t


cdef extern from *:
    """
    #ifdef __GNUC__
    #define prefetch(address) __builtin_prefetch(address)
    #define lowest_bit(word) __builtin_ctzll(word)
    #else
    #define prefetch(address)
    static int lowest_bit(unsigned long long word) { int i = 0; while (!(word >> i & 1)) i++; return i; }
    #endif
    """
    void prefetch(const void* address) nogil
    int lowest_bit(uint64_t word) nogil  # its place, in a word that is not 0


cdef class Owner:
    cdef void* blocks[16]
    cdef int block_count

    cdef void* allocate(self, Py_ssize_t count, size_t size) except NULL
    cdef int* integers(self, Py_ssize_t count) except NULL


cdef class Ints:
    cdef int* data
    cdef Py_ssize_t size
    cdef Py_ssize_t capacity

    cdef int reserve(self, Py_ssize_t capacity) except -1 nogil


cdef Ints zeros(Py_ssize_t size)
cdef Ints copy_of(const int* data, Py_ssize_t size)
cdef Ints from_array(array)
cdef void sort_by_key(uint64_t* pairs, uint64_t* spare, Py_ssize_t size) noexcept nogil


cdef inline int push(Ints items, int value) except -1 nogil:
    if items.size == items.capacity:
        items.reserve(items.size + 1)
    items.data[items.size] = value
    items.size += 1
    return 0


cdef inline uint64_t pair(unsigned int key, unsigned int value) noexcept nogil:
    return (<uint64_t>key << 32) | value


cdef inline int key_of(uint64_t packed) noexcept nogil:
    return <int>(packed >> 32)


cdef inline int value_of(uint64_t packed) noexcept nogil:
    return <int>(packed & 0xFFFFFFFFU)


cdef inline uint64_t mix(uint64_t bits) noexcept nogil:
    bits = (bits + 0x9E3779B97F4A7C15ULL) * 0xD6E8FEB86659FD93ULL
    bits ^= bits >> 32
    bits *= 0xD6E8FEB86659FD93ULL
    return bits ^ (bits >> 29)
