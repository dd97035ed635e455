# What the edges between open vertices can still gain, bounded star by star. A star is a vertex with its arcs.

from libc.stdint cimport int64_t

from graphiso.matching.edits._assignment cimport Assignment, solve


cdef struct Half:  # the rows' graph or the columns'
    int size
    int* starts  # vertex v has the arcs from starts[v] up to starts[v + 1]
    int* heads
    int* reverse  # the arc that goes back
    int* kinds  # of each arc; two arcs of one kind stand for equal bundles of edges
    int* feature_starts  # of each kind, into `features`
    int* features  # each as often as the bundle has it
    int* twins  # equal for vertices that can be swapped with nothing else moved
    int* generators  # of further automorphisms, one after another
    int generator_count
    int* partner  # or -1 for an open vertex
    int* open  # the open vertices
    int open_count
    int* place  # of each open vertex, in `open`
    int* counts  # [feature, place]: how often the arcs to open vertices have it
    int* orbit


cdef struct Stars:
    Half* rows
    Half* columns
    int* banned  # [row, column]: not zero if no better mapping below this node has that pair
    int64_t* shares  # [row's arc, column's arc]: the part of their gain that their tails get; the heads get the rest
    int arc_count  # of the columns
    int* ours  # the arcs of the last star that was matched; ours[i] goes with theirs[matching.column_of[i]]
    int* theirs
    int our_count
    int their_count
    Assignment matching


cdef inline void list_open(Half* half) noexcept nogil:
    cdef int v
    half.open_count = 0
    for v in range(half.size):
        if half.partner[v] < 0:
            half.place[v] = half.open_count
            half.open[half.open_count] = v
            half.open_count += 1


cdef inline int open_arcs(Half* half, int v, int* arcs) noexcept nogil:
    cdef int arc, count = 0
    for arc in range(half.starts[v], half.starts[v + 1]):
        arcs[count] = arc
        count += half.partner[half.heads[arc]] < 0
    return count


cdef inline void count_features(Half* half, int feature_count) noexcept nogil:
    cdef int i, k, arc, kind
    for k in range(feature_count * half.open_count):
        half.counts[k] = 0
    for i in range(half.open_count):
        for arc in range(half.starts[half.open[i]], half.starts[half.open[i] + 1]):
            if half.partner[half.heads[arc]] < 0:
                kind = half.kinds[arc]
                for k in range(half.feature_starts[kind], half.feature_starts[kind + 1]):
                    half.counts[half.features[k] * half.open_count + i] += 1


cdef inline int64_t share(Stars* stars, int ours, int theirs) noexcept nogil:
    if stars.banned[stars.rows.heads[ours] * stars.columns.size + stars.columns.heads[theirs]]:
        return 0
    return stars.shares[ours * stars.arc_count + theirs]


cdef inline int64_t match_star(Stars* stars, int u, int v) noexcept nogil:
    """The most that the shares of u's and v's arcs to open vertices add up to, when those are matched one to one."""
    cdef Assignment* matching = &stars.matching
    cdef int i, j, n
    stars.our_count = open_arcs(stars.rows, u, stars.ours)
    stars.their_count = open_arcs(stars.columns, v, stars.theirs)
    n = matching.size = max(stars.our_count, stars.their_count)
    for i in range(n):
        matching.column_prices[i] = 0
        matching.column_of[i] = -1
        for j in range(n):
            matching.gains[i * n + j] = 0
    for i in range(stars.our_count):
        for j in range(stars.their_count):
            matching.gains[i * n + j] = share(stars, stars.ours[i], stars.theirs[j])
    matching.work += 30 + 2 * n * n
    if n == 2 or n == 3:
        return match_few(matching)
    return solve(matching, 0)


cdef inline int64_t match_few(Assignment* a) noexcept nogil:
    """Two or three rows, as in most stars of a sparse graph: all orders are tried."""
    cdef int64_t* g = a.gains
    cdef int64_t total, most = -1
    cdef int i, j
    if a.size == 2:
        a.column_of[0] = g[1] + g[2] > g[0] + g[3]
        a.column_of[1] = 1 - a.column_of[0]
        return max(g[1] + g[2], g[0] + g[3])
    for i in range(3):
        for j in range(3):
            if i != j:
                total = g[i] + g[3 + j] + g[9 - i - j]
                if total > most:
                    most = total
                    a.column_of[0] = i
                    a.column_of[1] = j
                    a.column_of[2] = 3 - i - j
    return most


cdef inline int find_orbit(Half* half, int v, int* seen) noexcept nogil:
    """List in `orbit` the vertices that v reaches by known automorphisms that fix every vertex with a partner."""
    cdef int g, w, image, done = 0, count = 1
    cdef int* usable = seen + half.size
    for w in range(half.size):
        seen[w] = w == v
    for g in range(half.generator_count):
        usable[g] = True
        for w in range(half.size):
            if half.partner[w] >= 0 and half.generators[g * half.size + w] != w:
                usable[g] = False
                break
    half.orbit[0] = v
    while done < count:
        v = half.orbit[done]
        done += 1
        for w in range(half.size):
            if half.twins[w] == half.twins[v] and half.partner[w] < 0 and not seen[w]:
                seen[w] = True
                half.orbit[count] = w
                count += 1
        for g in range(half.generator_count):
            image = half.generators[g * half.size + v]
            if usable[g] and not seen[image]:
                seen[image] = True
                half.orbit[count] = image
                count += 1
    return count
