"""graph6 for small graphs, where NumPy's overhead would be nearly all the time."""

from cpython.array cimport array, clone, resize

cdef array INTS = array("i")


def small_graph6(str line):
    """The number of nodes and the two ends of each edge, or None unless this is valid graph6 of under 63 nodes."""
    cdef bytes data = line.encode("utf-8", "replace")
    cdef const unsigned char* text = data
    cdef int n = text[0] - 63, low, high, bit = 0, count = 0
    if not 0 <= n < 63 or len(data) != 1 + (n * (n - 1) // 2 + 5) // 6 or not 63 <= min(data) <= max(data) < 127:
        return None
    cdef array tails = clone(INTS, n * n // 2 + 1, False), heads = clone(INTS, n * n // 2 + 1, False)
    for high in range(n):
        for low in range(high):
            tails.data.as_ints[count], heads.data.as_ints[count] = low, high
            count += (text[1 + bit // 6] - 63) >> (5 - bit % 6) & 1
            bit += 1
    resize(tails, count)
    resize(heads, count)
    return n, tails, heads
