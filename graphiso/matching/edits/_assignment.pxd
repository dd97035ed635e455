# The assignment of greatest gain, in whole numbers, by shortest augmenting paths from the last problem's answer.

from libc.stdint cimport INT64_MAX, int64_t


cdef struct Assignment:
    int size
    int64_t* gains  # size x size, row by row
    int64_t* row_prices  # with a column's price, at least the gain of that pair; so all prices add up to a bound
    int64_t* column_prices
    int64_t* distances
    int* column_of
    int* row_of
    int* came_from
    int* waiting
    int64_t work  # entries scanned


cdef inline int64_t slack(Assignment* a, int i, int j) noexcept nogil:
    return a.row_prices[i] + a.column_prices[j] - a.gains[i * a.size + j]


cdef inline int64_t solve(Assignment* a, int64_t needed) noexcept nogil:
    """The greatest gain, or a bound on it below `needed`. Any `column_prices` and `column_of` will do as a start."""
    cdef int i
    cdef int64_t total = price_rows(a)
    for i in range(a.size):
        if total < needed:
            break
        if a.column_of[i] < 0:
            total -= augment(a, i, total - needed)
    return total


cdef inline int64_t price_rows(Assignment* a) noexcept nogil:
    """Price each row as low as the columns allow. It keeps its column, or takes an open one, if that has no slack."""
    cdef int i, j, n = a.size
    cdef int64_t most, total = 0
    for j in range(n):
        a.row_of[j] = -1
        total += a.column_prices[j]
    for i in range(n):
        most = -INT64_MAX
        for j in range(n):
            most = max(most, a.gains[i * n + j] - a.column_prices[j])
        a.row_prices[i] = most
        total += most
        j = a.column_of[i]
        if j >= 0 and a.row_of[j] < 0 and slack(a, i, j) == 0:
            a.row_of[j] = i
        else:
            a.column_of[i] = -1
    for i in range(n):
        j = 0
        while a.column_of[i] < 0 and j < n:
            if a.row_of[j] < 0 and slack(a, i, j) == 0:
                a.row_of[j] = i
                a.column_of[i] = j
            j += 1
    a.work += n * n
    return total


cdef inline int64_t augment(Assignment* a, int root, int64_t margin) noexcept nogil:
    """Give `root` a column by Dijkstra's method, and return how far the bound falls. Past `margin` it gives up."""
    cdef int j, k, nearest, i = root, left = a.size
    cdef int64_t length, least, reached = 0
    for j in range(a.size):
        a.distances[j] = INT64_MAX
        a.waiting[j] = j
    while i >= 0:
        least = INT64_MAX
        nearest = 0
        for k in range(left):
            j = a.waiting[k]
            length = reached + slack(a, i, j)
            if length < a.distances[j]:
                a.distances[j] = length
                a.came_from[j] = i
            if a.distances[j] < least or (a.distances[j] == least and a.row_of[j] < 0):
                least = a.distances[j]
                nearest = k
        a.work += 2 * left
        reached = least
        if reached > margin:
            return reached
        left -= 1
        j = a.waiting[nearest]
        a.waiting[nearest] = a.waiting[left]
        a.waiting[left] = j
        i = a.row_of[j]
    for k in range(left + 1, a.size):
        j = a.waiting[k]
        a.column_prices[j] += reached - a.distances[j]
        a.row_prices[a.row_of[j]] -= reached - a.distances[j]
    a.row_prices[root] -= reached
    j = a.waiting[left]
    while j >= 0:
        i = a.came_from[j]
        a.row_of[j] = i
        j, a.column_of[i] = a.column_of[i], j
    return reached


cdef inline void find_detours(Assignment* a, int64_t* detours, int64_t margin) noexcept nogil:
    """After `solve`: the least slack of a chain of moves that starts with row i and ends in row k's column.

    So forcing row k into row i's column loses its slack there and detours[i, k]. This is Floyd and Warshall's
    method, exact up to `margin`.
    """
    cdef int i, j, k, n = a.size
    cdef int64_t first
    for i in range(n):
        for k in range(n):
            detours[i * n + k] = slack(a, i, a.column_of[k])
    for j in range(n):
        for i in range(n):
            first = detours[i * n + j]
            if first <= margin and i != j:
                for k in range(n):
                    detours[i * n + k] = min(detours[i * n + k], first + detours[j * n + k])
                a.work += n
    a.work += 2 * n * n
