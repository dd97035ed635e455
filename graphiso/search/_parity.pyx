"""Finds a step of the rule "parity": the equations AX = XB, with rows and columns of sum 1, fail modulo a prime.

X has an unknown for each two vertices of one cell. In CFI graphs and multipedes these equations hold the linear
system that the gadgets encode, so one elimination replaces a tree of exponential size.
"""

cimport cython
from libc.stdint cimport int64_t

from graphiso.search._coloured cimport ColouredGraph
from graphiso.search._elimination cimport System, term
from graphiso.search._memory cimport push, zeros
from graphiso.search._partition cimport Cell

cdef enum:
    MAX_CELL = 32  # a cell of s vertices has s^2 unknowns
    MAX_TERMS = 1 << 24  # at the start; the system then takes some hundreds of megabytes
    WORK_PER_TERM = 400  # beyond this, the equations have filled in and the search is the better bet
    MAX_WORK = 1 << 29  # which bounds the memory that filling in can take


cdef int prime_under(int size) noexcept:
    """The prime of which a small cell's size is a power, or 0. Gadgets over that field have such cells."""
    cdef int prime = 2
    if not 1 < size <= MAX_CELL:
        return 0
    while size % prime:
        prime += 1
    while size % prime == 0:
        size //= prime
    return prime if size == 1 else 0


cdef dict parity_step(Partition leaf, Ints names_a, Partition node, Ints names_b, int prime):
    """The step for a node of the second graph, or None. `leaf` lies below the first graph's node of that trace."""
    cdef Equations equations = Equations(leaf, node, prime)
    if equations.term_count > MAX_TERMS:
        return None
    equations.build()
    cdef Ints factors = equations.system.contradiction(min(WORK_PER_TERM * equations.term_count, MAX_WORK))
    if factors is None:
        return None
    cdef list rows = [], columns = [], arcs = []
    cdef int* origins = equations.origins.data
    cdef int i, v, u, w
    for i in range(factors.size):
        if factors.data[i]:
            v, u, w = origins[3 * i], origins[3 * i + 1], origins[3 * i + 2]
            if w < 0:
                rows.append([names_a.data[v], factors.data[i]])
            elif v < 0:
                columns.append([names_b.data[w], factors.data[i]])
            else:
                arcs.append([names_a.data[v], names_a.data[u], names_b.data[w], factors.data[i]])
    return {"rule": "parity", "modulus": prime, "rows": rows, "columns": columns, "arcs": arcs}


@cython.final
cdef class Equations:
    """Over the cells whose size is a power of the prime. A cell has the same places in both partitions."""

    cdef Partition leaf, node
    cdef int prime, unknown_count
    cdef int64_t term_count  # an estimate
    cdef Ints first_unknown  # per cell, or -1 if it is left out
    cdef System system
    cdef Ints origins  # per equation, (v, u, w) as the rule names it; a row has only v, a column only w, the rest is -1

    def __cinit__(self, Partition leaf, Partition node, int prime):
        cdef int number, size, w
        self.leaf, self.node, self.prime = leaf, node, prime
        self.first_unknown = zeros(node.cell_count)
        self.origins = Ints.__new__(Ints)
        for number in range(node.cell_count):
            size = node.cells[number].size
            self.first_unknown.data[number] = -1
            if prime_under(size) == prime and self.term_count <= MAX_TERMS:
                self.first_unknown.data[number] = self.unknown_count
                self.unknown_count += size * size
                w = node.elements[node.cells[number].start]
                self.term_count += 2 * size * size * (1 + <int64_t>node.graph.offsets[w + 1] - node.graph.offsets[w])

    cdef build(self):
        cdef Cell cell
        cdef int number, i
        self.system = System(self.unknown_count, self.prime, self.node.clock)
        for number in range(self.node.cell_count):
            if self.first_unknown.data[number] >= 0:
                cell = self.node.cells[number]
                for i in range(cell.start, cell.start + cell.size):
                    self.add_sums(cell, i)
                    self.add_arcs(self.leaf.elements[i])

    cdef add_sums(self, Cell cell, int place):
        cdef Ints row = Ints.__new__(Ints), column = Ints.__new__(Ints)
        cdef int i, v = self.leaf.elements[place], w = self.node.elements[place]
        for i in range(cell.start, cell.start + cell.size):
            push(row, term(self.unknown(v, self.node.elements[i]), 1))
            push(column, term(self.unknown(self.leaf.elements[i], w), 1))
        push(row, term(self.unknown_count, self.prime - 1))
        push(column, term(self.unknown_count, self.prime - 1))
        self.add(row, v, -1, -1)
        self.add(column, -1, -1, w)

    cdef add_arcs(self, int v):
        cdef ColouredGraph a = self.leaf.graph
        cdef dict groups = {}
        cdef int arc, number
        for arc in range(a.offsets[v], a.offsets[v + 1]):
            number = self.cell_in_a(a.neighbours[arc])
            if self.first_unknown.data[number] >= 0:
                groups.setdefault((number, kind_at(a, arc)), []).append(a.neighbours[arc])
        for (number, _), heads in groups.items():
            if len(heads) < self.node.cells[number].size:  # otherwise the sums say the same
                self.add_group(v, heads, self.node.cells[number])

    cdef add_group(self, int v, list heads, Cell cell):
        """For v's neighbours of one cell and kind, an equation with each vertex of that cell in the second graph."""
        cdef ColouredGraph a = self.leaf.graph, b = self.node.graph
        cdef Ints terms
        cdef int i, u, w, own = self.cell_in_a(v), arc = a.offsets[<int>heads[0]]
        while a.neighbours[arc] != v:
            arc += 1
        cdef int backward = kind_at(a, arc)
        for i in range(cell.start, cell.start + cell.size):
            w = self.node.elements[i]
            terms = Ints.__new__(Ints)
            terms.reserve(2 * len(heads) + 2)
            for u in heads:
                push(terms, term(self.unknown(u, w), 1))
            for arc in range(b.offsets[w], b.offsets[w + 1]):
                if self.node.vertices[b.neighbours[arc]].cell == own and kind_at(b, arc) == backward:
                    push(terms, term(self.unknown(v, b.neighbours[arc]), self.prime - 1))
            self.add(terms, v, heads[0], w)  # no unknown occurs twice, since v is not among its own neighbours

    cdef add(self, Ints terms, int v, int u, int w):
        self.system.add(terms)
        push(self.origins, v)
        push(self.origins, u)
        push(self.origins, w)

    cdef int cell_in_a(self, int v) noexcept:
        return self.node.vertices[self.node.elements[self.leaf.vertices[v].position]].cell

    cdef int unknown(self, int v, int w) noexcept:
        cdef int number = self.node.vertices[w].cell
        cdef Cell* cell = &self.node.cells[number]
        cdef int row = self.leaf.vertices[v].position - cell.start
        cdef int column = self.node.vertices[w].position - cell.start
        assert 0 <= row < cell.size
        return self.first_unknown.data[number] + row * cell.size + column


cdef inline int kind_at(ColouredGraph graph, int arc) noexcept:
    return graph.kinds[arc] if graph.kinds != NULL else 0
