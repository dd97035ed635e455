from libc.stdint cimport uint64_t


cdef extern from *:
    """
    #ifdef __GNUC__
    #define lowest(word) __builtin_ctzll(word)
    static inline int ones(unsigned long long word) {
    #if defined(__x86_64__) && !defined(__POPCNT__)
        /* The build assumes no such instruction, and the compiler's stand-in takes several times as long. */
        if (__builtin_expect(!!__builtin_cpu_supports("popcnt"), 1)) {
            __asm__ volatile("popcnt %0, %0" : "+r"(word) : : "cc");
            return (int)word;
        }
    #endif
        return __builtin_popcountll(word);
    }
    #else
    static inline int ones(unsigned long long word) {
        word -= word >> 1 & 0x5555555555555555ULL;
        word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL);
        return (int)(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56);
    }
    static inline int lowest(unsigned long long word) { return ones(~word & (word - 1)); }
    #endif
    """
    int ones(uint64_t word) nogil
    int lowest(uint64_t word) nogil


cdef inline bint has(const uint64_t* bits, int member) noexcept nogil:
    return bits[member >> 6] >> (member & 63) & 1


cdef inline void add(uint64_t* bits, int member) noexcept nogil:
    bits[member >> 6] |= <uint64_t>1 << (member & 63)


cdef inline void drop(uint64_t* bits, int member) noexcept nogil:
    bits[member >> 6] &= ~(<uint64_t>1 << (member & 63))


cdef inline int size_of(const uint64_t* bits, int words) noexcept nogil:
    cdef int i, size = 0
    for i in range(words):
        size += ones(bits[i])
    return size


cdef inline int first_of(const uint64_t* bits, int words) noexcept nogil:
    cdef int i
    for i in range(words):
        if bits[i]:
            return 64 * i + lowest(bits[i])
    return -1


cdef inline int intersect(uint64_t* out, const uint64_t* left, const uint64_t* right, int words) noexcept nogil:
    """Returns the size of the result."""
    cdef int i, size = 0
    cdef uint64_t word
    for i in range(words):
        word = left[i] & right[i]
        out[i] = word
        size += ones(word)
    return size
