"""Edge lists to a `ColouredGraph`: parallel edges merge into one arc, and loops into their vertex's colour."""

from libc.stdint cimport uint64_t

from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._memory cimport Ints, from_array, key_of, pair, prefetch, push, sort_by_key, value_of, zeros

# An edge's code at one of its ends is 3 * label + its role there.
cdef enum:
    UNDIRECTED = 0
    LEAVING = 1
    ENTERING = 2


def build(int n, sources, targets, codes, labels):
    """Return the graph, and what each of its kinds and colours stands for.

    `codes` gives each edge's code at its source and `labels` a rank below n for each vertex; None means zeros.
    A kind stands for a sorted tuple of codes, and a colour for a label and the codes of its loops. Both are
    numbered in sorted order, so isomorphic graphs number them alike.
    """
    cdef ColouredGraph graph = ColouredGraph.__new__(ColouredGraph)
    cdef Ints tails = from_array(sources), heads = from_array(targets)
    cdef Ints edge_codes = zeros(tails.size) if codes is None else from_array(codes)
    cdef Ints vertex_labels = zeros(n) if labels is None else from_array(labels)
    cdef Ints ends = zeros(4 * tails.size)
    graph.reserve(n, 2 * tails.size, True)
    with nogil:
        scatter(graph, tails, heads, edge_codes, <uint64_t*>ends.data)
    loops = {}
    kinds = merge_parallel(graph, <uint64_t*>ends.data, loops)
    if len(kinds) <= 1:
        graph.kinds = NULL
    return graph, kinds, paint(graph, vertex_labels, loops)


cdef void scatter(ColouredGraph graph, Ints tails, Ints heads, Ints codes, uint64_t* ends) noexcept nogil:
    """Group the edges' ends by vertex, as (neighbour, code) pairs."""
    cdef int edge, v, tail, head, code
    cdef int* fill = graph.offsets
    for edge in range(tails.size):
        fill[tails.data[edge]] += 1
        fill[heads.data[edge]] += tails.data[edge] != heads.data[edge]
    for v in range(graph.n):
        fill[v + 1] += fill[v]
    for edge in range(tails.size):
        if edge + 16 < tails.size:
            prefetch(fill + tails.data[edge + 16])
            prefetch(fill + heads.data[edge + 16])
            prefetch(ends + fill[tails.data[edge + 8]] - 1)
            prefetch(ends + fill[heads.data[edge + 8]] - 1)
        tail, head, code = tails.data[edge], heads.data[edge], codes.data[edge]
        fill[tail] -= 1
        ends[fill[tail]] = pair(head, code)
        if head != tail:
            fill[head] -= 1
            ends[fill[head]] = pair(tail, code + (code % 3 == LEAVING))


cdef list merge_parallel(ColouredGraph graph, uint64_t* ends, dict loops):
    """Write one arc for each run of equal neighbours, and return the sorted table of kinds."""
    cdef Ints spare = Ints(), kind_of_code = Ints()
    cdef dict kind_of_bundle = {}
    cdef int v, w, i, j, end, code, start = 0, count = 0
    for v in range(graph.n):
        end = graph.offsets[v + 1]
        spare.reserve(2 * (end - start))
        sort_by_key(ends + start, <uint64_t*>spare.data, end - start)
        i = start
        while i < end:
            w, code, j = key_of(ends[i]), value_of(ends[i]), i + 1
            while j < end and key_of(ends[j]) == w:
                j += 1
            if w == v:
                loops[v] = bundle(ends, i, j)
            elif j > i + 1:
                graph.kinds[count] = kind_of_bundle.setdefault(bundle(ends, i, j), len(kind_of_bundle))
            else:  # a single edge, the usual case, needs no dictionary
                while kind_of_code.size <= code:
                    push(kind_of_code, -1)
                if kind_of_code.data[code] < 0:
                    kind_of_code.data[code] = kind_of_bundle.setdefault((code,), len(kind_of_bundle))
                graph.kinds[count] = kind_of_code.data[code]
            if w != v:
                graph.neighbours[count] = w
                count += 1
            i = j
        start, graph.offsets[v + 1] = end, count
    graph.arc_count = count
    return renumber(graph.kinds, count, kind_of_bundle)


cdef tuple bundle(const uint64_t* ends, int start, int end):
    return tuple(sorted([value_of(ends[i]) for i in range(start, end)]))


cdef list paint(ColouredGraph graph, Ints labels, dict loops):
    """Colour the vertices by label and loops, and return the sorted table of colours."""
    cdef dict colour_of = {}
    cdef Ints plain = zeros(graph.n)  # per label: 1 + the colour of its vertices without loops
    cdef int v, label
    for v in range(graph.n):
        label = labels.data[v]
        if loops and v in loops:
            graph.colours[v] = colour_of.setdefault((label, loops[v]), len(colour_of))
            continue
        if not plain.data[label]:
            plain.data[label] = 1 + colour_of.setdefault((label, ()), len(colour_of))
        graph.colours[v] = plain.data[label] - 1
    return renumber(graph.colours, graph.n, colour_of)


cdef list renumber(int* numbers, int size, dict number_of):
    """Replace numbers given in order of appearance by ranks in sorted order."""
    cdef list table = sorted(number_of)
    cdef Ints rank = zeros(len(table))
    cdef int i
    if len(table) > 1:
        for i in range(len(table)):
            rank.data[<int>number_of[table[i]]] = i
        for i in range(size):
            numbers[i] = rank.data[numbers[i]]
    return table
