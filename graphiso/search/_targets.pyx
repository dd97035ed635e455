"""Which cell to branch on. The choice depends on cell numbers and sizes alone, never on vertex names."""

from graphiso.search._partition cimport Cell, Level, is_discrete, random_member

import os
cdef int MODE = int(os.environ.get("SEL", 0))

cdef int choose_target(Partition p) noexcept nogil:
    cdef Level* level = &p.levels[p.depth]
    cdef int cell, best = -1, last, d, c, lo, hi
    cdef long score, top = -1
    while p.cells[level.first_open].size == 1:
        level.first_open += 1
    last = p.cell_count if p.depth < 256 else min(p.cell_count, level.first_open + 16)
    if MODE == 2 or MODE == 5:
        d = p.depth - 1
        while d >= 0 and best < 0 and d > p.depth - 20:
            lo = p.cells[p.levels[d].target].start
            hi = lo + p.levels[d].target_size
            while lo < hi and p.depth < 256:
                cell = p.vertices[p.elements[lo]].cell
                lo += p.cells[cell].size
                if p.cells[cell].size > 1:
                    score = p.cells[cell].size if MODE == 2 else joins(p, cell) * 1000000 + p.cells[cell].size
                    if score > top:
                        best, top = cell, score
            d -= 1
        if best >= 0:
            return best
    for cell in range(level.first_open, last):
        if p.cells[cell].size == 1:
            continue
        if MODE == 0 or MODE == 2:
            score = p.cells[cell].size
        elif MODE == 1:
            score = <long>p.cells[cell].size * 10000000 + cell
        elif MODE == 3 or MODE == 5:
            score = joins(p, cell) * 1000000 + p.cells[cell].size
        elif MODE == 4:
            score = (<long>p.cells[cell].size * 1000 + joins(p, cell)) * 10000000 + cell
        elif MODE == 6:
            score = (joins(p, cell) * 1000000 + p.cells[cell].size) * 10000000 + cell
        if score > top:
            best, top = cell, score
    return best


cdef long joins(Partition p, int number) noexcept nogil:
    cdef int v = p.elements[p.cells[number].start], arc
    cdef long total = 0
    cdef Cell* cell
    for arc in range(p.graph.offsets[v], p.graph.offsets[v + 1]):
        p.cells[p.vertices[p.graph.neighbours[arc]].cell].hits += 1
    for arc in range(p.graph.offsets[v], p.graph.offsets[v + 1]):
        cell = &p.cells[p.vertices[p.graph.neighbours[arc]].cell]
        total += 0 < cell.hits < cell.size
        cell.hits = 0
    return total


cdef int descend_to_leaf(Partition partition) except -1 nogil:
    while not is_discrete(partition):
        partition.descend(random_member(partition, choose_target(partition)), None, False)
    return 0
