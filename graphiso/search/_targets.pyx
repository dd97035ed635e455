"""Which cell to branch on. The choice depends on the cells alone, never on the names of vertices.

Stored canonical hashes depend on the rule LARGEST. The others serve groups.
"""

# docs/search.md lists what may change.

from libc.math cimport log2
from libc.stdint cimport int64_t

from graphiso.search._clock cimport spend
from graphiso.search._partition cimport Cell, Level, is_discrete, random_member

cdef enum:  # values of a partition's `target_rule`
    LARGEST = 0
    MOST_JOINS = 1
    SMALLEST = 2
    MOST_PAIRS = 3
    RULE_COUNT = 4

cdef enum:
    SHALLOW = 128  # levels; the other rules look at every cell, which on a longer path costs too much

cdef double WORTH_A_RESTART = 1.5  # bits by which a tree must be smaller


cdef int choose_target(Partition partition) except -1 nogil:
    """The largest cell; among those, the one that would split most others; among those, the newest.

    Deep in the tree only a window of cells is looked at, or a path of n levels would cost n^2.
    """
    if partition.target_rule != LARGEST:
        return choose_by_other_rule(partition)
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
    for cell in reversed(range(level.first_open, best + 1 if ties > 1 else 0)):
        if partition.cells[cell].size == largest and degree_in(partition, cell) > most:
            joins = partial_joins(partition, cell)
            if joins > most:
                best, most = cell, joins
    spend(partition.clock, (last - level.first_open) // 4 + 4 * ties)
    return best


cdef int choose_by_other_rule(Partition partition) except -1 nogil:
    """The cell with the highest score; among those, the newest."""
    cdef int cell, size, best = -1
    cdef int64_t score, highest = 0, weight = partition.n + 1  # of the first criterion against the second
    for cell in range(partition.cell_count):
        size = partition.cells[cell].size
        if size == 1:
            continue
        if partition.target_rule == MOST_JOINS:
            score = weight * partial_joins(partition, cell) + size
        elif partition.target_rule == SMALLEST:
            score = weight * (partition.n - size) + partial_joins(partition, cell)
        else:
            score = weight * arcs_into_pairs(partition, cell) + size
        if score >= highest:
            best, highest = cell, score
    spend(partition.clock, partition.cell_count)
    return best


cdef inline int degree_in(Partition partition, int number) noexcept nogil:
    cdef int v = partition.elements[partition.cells[number].start]
    return partition.graph.offsets[v + 1] - partition.graph.offsets[v]


cdef int arcs_into_pairs(Partition partition, int number) noexcept nogil:
    """How many neighbours a vertex of this cell has in cells of two, which any split settles."""
    cdef int v = partition.elements[partition.cells[number].start], arc, total = 0
    for arc in range(partition.graph.offsets[v], partition.graph.offsets[v + 1]):
        total += partition.cells[partition.vertices[partition.graph.neighbours[arc]].cell].size == 2
    return total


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


cdef Partition leaf_of_smaller_tree(Partition leaf):
    """A leaf under the rule whose tree looks smallest, or None if that is hardly better than the tree of `leaf`."""
    cdef Partition other, best = None
    cdef double fewest = tree_bits(leaf) - WORTH_A_RESTART
    cdef int rule, cell
    if leaf.depth > SHALLOW:
        return None
    for rule in range(LARGEST, RULE_COUNT):  # under one rule too, paths can differ much
        other = leaf.clone()
        other.ascend(0)
        other.target_rule = rule
        with nogil:
            while not is_discrete(other):
                cell = choose_target(other)
                if tree_bits(other) + log2(other.cells[cell].size) >= fewest:
                    break
                other.descend(random_member(other, cell), None, False)
        if is_discrete(other):
            best, fewest = other, tree_bits(other)
    return best


cdef double tree_bits(Partition partition) noexcept nogil:
    """The logarithm of the number of nodes at this depth, if all paths are like this one."""
    cdef double bits = 0
    cdef int depth
    for depth in range(partition.depth):
        bits += log2(partition.levels[depth].target_size)
    return bits
