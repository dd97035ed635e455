"""An order of the vertices that makes isomorphic graphs equal. Stored hashes depend on it."""

from operator import itemgetter

from graphiso.search._best_leaf cimport best_leaf
from graphiso.search._memory cimport copy_of, zeros
from graphiso.search._partition cimport Partition, new_partition
from graphiso.search._pieces cimport reordered


cpdef Ints canonical_order(ColouredGraph graph, Clock clock):
    """The vertices, cell by cell. Within a cell, pieces come in the order of their own canonical forms."""
    cdef Partition root = new_partition(graph, clock)
    with nogil:
        root.start(None)
    cdef Pieces pieces = Pieces.__new__(Pieces, root)
    if pieces.is_whole:
        root = best_leaf(root)
    cdef Ints order = copy_of(root.elements, root.n), filled, piece
    cdef int i, cell
    if not pieces.by_cells:
        return order
    filled = zeros(root.cell_count)
    for _, group in sorted([(cells_of(pieces, group[0]), group) for group in pieces.by_cells.values()]):
        if not pieces.is_rigid(group[0]):
            formed = sorted([canonical_piece(pieces, piece) for piece in group], key=itemgetter(0))
            group = [piece for _, piece in formed]
        for piece in group:
            for i in range(piece.size):
                cell = root.vertices[piece.data[i]].cell
                order.data[root.cells[cell].start + filled.data[cell]] = piece.data[i]
                filled.data[cell] += 1
    return order


cdef list cells_of(Pieces pieces, Ints piece):
    return [pieces.root.vertices[piece.data[i]].cell for i in range(piece.size)]


cdef tuple canonical_piece(Pieces pieces, Ints piece):
    """A piece's canonical form, and its vertices in that order."""
    cdef ColouredGraph graph = pieces.graph_of(piece)
    cdef Ints order = canonical_order(graph, pieces.root.clock)
    return graph.serialised(order.data), reordered(piece, order)
