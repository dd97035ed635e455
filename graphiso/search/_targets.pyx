"""Which cell to branch on. The choice depends on the cells alone, never on the names of vertices.

Stored canonical hashes depend on it. See docs/search.md before changing it.
"""

from libc.stdint cimport int64_t

from graphiso.search._clock cimport spend
from graphiso.search._partition cimport Cell, Level, is_discrete, random_member


cdef int choose_target(Partition partition) except -1 nogil:
    """The largest cell; among those, the one that would split most others; among those, the newest.

    Deep in the tree only a window of cells is looked at, or a path of n levels would cost n^2.
    """
    cdef Level* level = &partition.levels[partition.depth]
    cdef int64_t window = 16 + (1 << 24) // (<int64_t>partition.depth + 1) ** 2
    cdef int cell, joins, last, best = -1, most = -1, largest = 0, ties = 0
    while partition.cells[level.first_open].size == 1:
        level.first_open += 1
    last = min(partition.cell_count, level.first_open + window)
    for cell in range(level.first_open, last):
        if partition.cells[cell].size >= largest:
            ties = ties + 1 if partition.cells[cell].size == largest else 1
            best, largest = cell, partition.cells[cell].size
    for cell in range(level.first_open, last if ties > 1 else 0):
        if partition.cells[cell].size == largest:
            joins = partial_joins(partition, cell)
            if joins >= most:
                best, most = cell, joins
    spend(partition.clock, (last - level.first_open) // 4 + 4 * ties)
    return best


cdef int partial_joins(Partition partition, int number) noexcept nogil:
    """The number of cells in which a vertex of this one has some neighbours, but not all."""
    cdef int v = partition.elements[partition.cells[number].start], arc, total = 0
    cdef int first = partition.graph.offsets[v], last = partition.graph.offsets[v + 1]
    cdef Cell* cell
    for arc in range(first, last):
        partition.cells[partition.vertices[partition.graph.neighbours[arc]].cell].hits += 1
    for arc in range(first, last):
        cell = &partition.cells[partition.vertices[partition.graph.neighbours[arc]].cell]
        total += 0 < cell.hits < cell.size
        cell.hits = 0
    return total


cdef int descend_to_leaf(Partition partition) except -1 nogil:
    while not is_discrete(partition):
        partition.descend(random_member(partition, choose_target(partition)), None, False)
    return 0
