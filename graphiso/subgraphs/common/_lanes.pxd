# A node's neighbours, counted in each of 16 lanes of one byte, so that two nodes are compared in a few instructions.
# A count stops at 255, which can only understate a loss.

from libc.stdint cimport uint8_t, uint32_t


cdef extern from *:
    """
    #include <stdint.h>
    #define LANES 16
    typedef struct { uint8_t count[LANES]; } Lanes;

    #ifdef __SSE2__
    #include <emmintrin.h>
    #define LOAD(lanes) _mm_loadu_si128((const __m128i *)(lanes))
    static inline int lanes_loss(const Lanes *a, const Lanes *b, const Lanes *spare_a, const Lanes *spare_b,
                                 uint32_t *where) {
        __m128i zero = _mm_setzero_si128();
        __m128i excess = _mm_or_si128(_mm_subs_epu8(_mm_subs_epu8(LOAD(a), LOAD(b)), LOAD(spare_a)),
                                      _mm_subs_epu8(_mm_subs_epu8(LOAD(b), LOAD(a)), LOAD(spare_b)));
        __m128i sums = _mm_sad_epu8(excess, zero);
        *where = 0xFFFF ^ _mm_movemask_epi8(_mm_cmpeq_epi8(excess, zero));
        return _mm_cvtsi128_si32(sums) + _mm_extract_epi16(sums, 4);
    }
    #else
    static inline int lanes_loss(const Lanes *a, const Lanes *b, const Lanes *spare_a, const Lanes *spare_b,
                                 uint32_t *where) {
        int loss = 0;
        *where = 0;
        for (int i = 0; i < LANES; i++) {
            int gap = a->count[i] - b->count[i];
            int excess = gap > 0 ? gap - spare_a->count[i] : -gap - spare_b->count[i];
            if (excess > 0) {
                loss += excess;
                *where |= (uint32_t)1 << i;
            }
        }
        return loss;
    }
    #endif
    """
    enum: LANES

    ctypedef struct Lanes:
        uint8_t count[16]

    # The neighbours that either node has beyond the other's and its side's spare nodes, and a bit for each such lane.
    int lanes_loss(const Lanes* a, const Lanes* b, const Lanes* spare_a, const Lanes* spare_b, uint32_t* where) nogil


cdef inline void add_to_lane(Lanes* lanes, int lane, int amount) noexcept nogil:
    lanes.count[lane] = min(255, lanes.count[lane] + amount)


cdef inline int bit_count(uint32_t bits) noexcept nogil:
    bits -= (bits >> 1) & 0x55555555U
    bits = (bits & 0x33333333U) + ((bits >> 2) & 0x33333333U)
    return <uint32_t>(((bits + (bits >> 4)) & 0x0F0F0F0FU) * 0x01010101U) >> 24
