"""The independent pieces of a graph under an equitable partition.

Between two cells, the relation that more than half of all pairs have says nothing about any one pair. Only the
other pairs are *linked*, and the pieces are the components of the links. This covers connected components,
those of the complement, twins, and trees that hang from a fixed vertex. Pieces can be treated one by one.

A piece splits again only if it shares its cells with another, and is then under two thirds of their union. So
the recursion over pieces is logarithmic in depth.
"""

cimport cython

from graphiso.search._clock cimport spend
from graphiso.search._memory cimport push, zeros
from graphiso.search._partition cimport Cell, is_discrete

cdef enum:
    NO_ARC = -1


cdef Ints reordered(Ints piece, Ints order):
    cdef Ints result = zeros(order.size)
    cdef int i
    for i in range(order.size):
        result.data[i] = piece.data[order.data[i]]
    return result


@cython.final
cdef class Pieces:
    def __cinit__(self, Partition root):
        self.root, self.by_cells, self.loose = root, {}, Ints.__new__(Ints)
        if is_discrete(root):
            return
        cdef Orbits linked = Orbits.__new__(Orbits, root.n)
        cdef Ints usual = zeros(root.cell_count), votes = zeros(root.cell_count), joined = Ints.__new__(Ints)
        cdef int cell
        self.scratch = zeros(root.n)
        with nogil:
            for cell in range(root.cell_count):
                if root.cells[cell].size > 1:
                    self.link(cell, linked, usual, votes, joined)
        self.gather(linked)

    cdef int link(self, int number, Orbits linked, Ints usual, Ints votes, Ints joined) except -1 nogil:
        """Unite the vertices of one cell with all that they are linked to."""
        cdef Cell cell = self.root.cells[number], other
        cdef int* offsets = self.root.graph.offsets
        cdef int i, j, k, v, w, arc, end
        usual_kinds(self.root, number, usual.data, votes.data, joined)
        for i in range(cell.start, cell.start + cell.size):
            v = self.root.elements[i]
            if linked.sizes[linked.find(v)] == self.root.n:  # in a dense graph, after a few vertices
                return 0
            for arc in range(offsets[v], offsets[v + 1]):
                w = self.root.graph.neighbours[arc]
                end = self.root.vertices[w].cell
                if usual.data[end] == kind_of(self.root.graph, arc):
                    self.scratch.data[w] = v + 1
                elif v < w:
                    linked.unite(v, w)
            for j in range(joined.size):
                other = self.root.cells[joined.data[j]]
                for k in range(other.start, other.start + other.size):
                    w = self.root.elements[k]
                    if self.scratch.data[w] != v + 1:
                        linked.unite(v, w)
            spend(self.root.clock, 1 + offsets[v + 1] - offsets[v])
        return 0

    cdef int gather(self, Orbits linked) except -1:
        """List each piece's vertices in the partition's order, and group the pieces by their cells."""
        cdef list pieces = []
        cdef Ints piece, cells = Ints.__new__(Ints)
        cdef int i, v, root, cell
        for v in range(self.root.n):
            self.scratch.data[v] = 0
        for i in range(self.root.n):
            v = self.root.elements[i]
            root, cell = linked.find(v), self.root.vertices[v].cell
            if linked.sizes[root] == self.root.n > 1:
                self.count, self.is_whole = 1, True
                return 0
            if linked.sizes[root] > 1:
                if not linked.marks[root]:
                    piece = Ints.__new__(Ints)
                    piece.reserve(linked.sizes[root])
                    pieces.append(piece)
                    linked.marks[root] = len(pieces)
                push(<Ints>pieces[linked.marks[root] - 1], v)
            elif i == self.root.cells[cell].start + 1:
                push(self.loose, cell)
        self.count = len(pieces)
        for piece in pieces:
            cells.reserve(piece.size)
            for i in range(piece.size):
                cells.data[i] = self.root.vertices[piece.data[i]].cell
            self.by_cells.setdefault((<char*>cells.data)[:piece.size * sizeof(int)], []).append(piece)
        return 0

    cdef ColouredGraph graph_of(self, Ints piece):
        """The subgraph on a piece, coloured by cell. Vertex i of it is piece[i]."""
        cdef ColouredGraph graph = self.root.graph.induced(piece.data, piece.size, self.scratch.data)
        cdef int i
        for i in range(1, piece.size):
            graph.colours[i] = graph.colours[i - 1] + (
                self.root.vertices[piece.data[i]].cell != self.root.vertices[piece.data[i - 1]].cell
            )
        spend(self.root.clock, 64 + piece.size + graph.arc_count)
        return graph

    cdef bint is_rigid(self, Ints piece) noexcept:
        """With one vertex a cell, the cells say all there is to say about a piece."""
        cdef int i
        for i in range(1, piece.size):
            if self.root.vertices[piece.data[i]].cell == self.root.vertices[piece.data[i - 1]].cell:
                return False
        return True


cdef inline int kind_of(ColouredGraph graph, int arc) noexcept nogil:
    return 0 if graph.kinds == NULL else graph.kinds[arc]


cdef int usual_kinds(Partition root, int number, int* usual, int* votes, Ints joined) except -1 nogil:
    """Set `usual` for the cells next to cell `number`, and list those non-singletons where it is an arc.

    The partition is equitable, so one vertex speaks for its cell. `votes` is zero before and after.
    """
    cdef int v = root.elements[root.cells[number].start], arc, cell
    cdef int first = root.graph.offsets[v], last = root.graph.offsets[v + 1]
    for arc in range(first, last):  # Boyer and Moore's vote finds the only kind that can have a majority
        cell = root.vertices[root.graph.neighbours[arc]].cell
        if votes[cell] == 0:
            usual[cell] = kind_of(root.graph, arc)
        votes[cell] += 1 if usual[cell] == kind_of(root.graph, arc) else -1
    for arc in range(first, last):
        votes[root.vertices[root.graph.neighbours[arc]].cell] = 1
    for arc in range(first, last):
        cell = root.vertices[root.graph.neighbours[arc]].cell
        votes[cell] += usual[cell] == kind_of(root.graph, arc)
    joined.size = 0
    for arc in range(first, last):
        cell = root.vertices[root.graph.neighbours[arc]].cell
        if votes[cell] == 0:
            continue
        if 2 * (votes[cell] - 1) <= root.cells[cell].size - (cell == number):
            usual[cell] = NO_ARC
        elif root.cells[cell].size > 1:
            push(joined, cell)
        votes[cell] = 0
    return 0
