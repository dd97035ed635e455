"""The exact test of two graphs, from the cheapest step to the dearest."""

cimport cython
from libc.stdint cimport int64_t

from graphiso.search._canonical cimport canonical_piece
from graphiso.search._invariants cimport separate_by_invariant
from graphiso.search._matcher cimport Goal, GroupWalk, Matcher, new_matcher, race
from graphiso.search._memory cimport copy_of, zeros
from graphiso.search._partition cimport CACHED, SAME, is_discrete, new_partition
from graphiso.search._pieces cimport reordered
from graphiso.search._targets cimport choose_target, descend_to_leaf

cdef enum:
    FEW_CLASSES = 4  # up to here, testing a piece against each class beats finding its canonical form


def are_isomorphic(ColouredGraph a, ColouredGraph b, monitor=None):
    # Refinement crosses a sparse graph in many small steps, each of which would wait for memory.
    if a.n > CACHED and a.arc_count < 5 * <int64_t>a.n and not a.is_identical(b):
        a, b = a.localised(), b.localised()
    return Pair.__new__(Pair, a, b, Clock.__new__(Clock, monitor)).search() is not None


@cython.final
cdef class Pair:
    """Two graphs with the same tables of colours and kinds, refined.

    `is_balanced` is False when refinement alone tells them apart. When their pieces do, `search` sets
    `surplus` to one such piece's side (0 or 1) and vertices, and the number like it on each side.
    """

    def __cinit__(self, ColouredGraph a, ColouredGraph b, Clock clock):
        if a.n != b.n or a.arc_count != b.arc_count:
            return
        self.a, self.b = new_partition(a, clock), new_partition(b, clock)
        with nogil:
            self.a.start(None)
            self.is_balanced = self.b.start(self.a) == SAME

    @property
    def is_discrete(self):
        return self.is_balanced and is_discrete(self.a)

    def cells(self):
        """The cell of each vertex, for both graphs. An isomorphism keeps it."""
        return cell_numbers(self.a).toarray(), cell_numbers(self.b).toarray()

    def branching(self):
        """A vertex of the first graph to branch on, and the size of its cell."""
        cdef int cell = choose_target(self.a)
        members = copy_of(self.a.elements + self.a.cells[cell].start, self.a.cells[cell].size).tolist()
        return min(members), len(members)

    cpdef Ints search(self):
        """An isomorphism, checked arc by arc, or None if there is none. Call it once."""
        if not self.is_balanced:
            return None
        if is_discrete(self.a) or self.a.graph.is_identical(self.b.graph):
            return checked(self, self.by_position())
        # Most isomorphic pairs yield to one descent on each side, with hardly a wrong turn.
        cdef int64_t before = self.a.clock.work
        cdef Partition leaf = self.a
        with nogil:
            descend_to_leaf(leaf)
        cdef int64_t allowance = 3 * (leaf.clock.work - before) + 2 * leaf.graph.arc_count
        cdef Matcher matcher = new_matcher(Goal(leaf), self.b)
        with nogil:
            matcher.run(allowance)
        if matcher.found:
            return inverse(matcher.image, leaf.n)
        self.a.ascend(0)
        self.b.ascend(0)
        cdef bint refuted = matcher.finished
        matcher = None
        cdef Pieces of_a = Pieces.__new__(Pieces, self.a), of_b = Pieces.__new__(Pieces, self.b)
        if not (of_a.is_whole and of_b.is_whole):
            return checked(self, self.match_pieces(of_a, of_b))
        of_a = of_b = None
        return None if refuted else self.match_whole(self.a.clone())

    cdef Ints by_position(self):
        cdef Ints image = zeros(self.a.n)
        cdef int i
        for i in range(self.a.n):
            image.data[self.a.elements[i]] = self.b.elements[i]
        return image

    cdef Ints match_pieces(self, Pieces of_a, Pieces of_b):
        cdef Ints image = self.by_position(), source, target
        cdef int i
        for cells in of_a.by_cells | of_b.by_cells:
            for alike in classify(members_of(of_a, cells) + members_of(of_b, cells)):
                sources = [piece for owner, piece in alike if owner is of_a]
                targets = [piece for owner, piece in alike if owner is of_b]
                if len(sources) != len(targets):
                    side = int(len(targets) > len(sources))
                    vertices = (targets if side else sources)[0].tolist()
                    self.surplus = side, vertices, len(sources), len(targets)
                    return None
                for source, target in zip(sources, targets):
                    for i in range(source.size):
                        image.data[source.data[i]] = target.data[i]
        return image

    cdef Ints match_whole(self, Partition leaf):
        separate_by_invariant(leaf, None)
        if separate_by_invariant(self.b, leaf) != SAME:
            return None
        with nogil:
            descend_to_leaf(leaf)
        cdef Goal goal = Goal(leaf)
        cdef Matcher matcher = new_matcher(goal, self.b)
        if not matcher.finished:
            race(goal, matcher, GroupWalk(goal, 0))
        return inverse(matcher.image, leaf.n) if matcher.found else None


cdef Ints checked(Pair pair, Ints image):
    cdef bint valid = image is not None
    if valid:
        with nogil:
            valid = pair.a.graph.maps_onto(pair.b.graph, image.data)
    return image if valid else None


cdef Ints inverse(const int* image, int n):
    cdef Ints result = zeros(n)
    cdef int v
    for v in range(n):
        result.data[image[v]] = v
    return result


cdef Ints cell_numbers(Partition partition):
    cdef Ints cells = zeros(partition.n)
    cdef int v
    for v in range(partition.n):
        cells.data[v] = partition.vertices[v].cell
    return cells


cdef list members_of(Pieces pieces, bytes cells):
    return [(pieces, piece) for piece in pieces.by_cells.get(cells, ())]


cdef list classify(list members):
    """Sort (Pieces, piece) pairs with the same cells into isomorphism classes.

    Within a class the pieces come back aligned: their i-th vertices correspond.
    """
    cdef Pieces owner = members[0][0]
    cdef Ints piece, image
    if len(members) == 1 or owner.is_rigid(members[0][1]):
        return [members]
    cdef list classes = [], models = []
    for owner, piece in members:
        graph = owner.graph_of(piece)
        for model, alike in zip(models, classes):
            image = Pair(model, graph, owner.root.clock).search()
            if image is not None:
                alike.append((owner, reordered(piece, image)))
                break
        else:
            if len(classes) == FEW_CLASSES:
                return classify_by_form(members)
            models.append(graph)
            classes.append([(owner, piece)])
    return classes


cdef list classify_by_form(list members):
    cdef dict classes = {}
    for owner, piece in members:
        form, aligned = canonical_piece(owner, piece)
        classes.setdefault(form, []).append((owner, aligned))
    return list(classes.values())
