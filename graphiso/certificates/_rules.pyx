# cython: boundscheck=True, initializedcheck=False
"""The compiled verifier's rules. `refutation.py` is the reference.

A number from a certificate becomes a vertex only in `Rules.vertex`. After a `Rejection` nothing is used again.
"""

# docs/certificates.md says why each rule is sound.

cimport cython

from graphiso.certificates._colouring cimport Colouring, Vertex, filled
from graphiso.certificates._counts cimport ball_sizes, clique_counts

import numpy as np

from graphiso.certificates.document import Rejection, field, indices
from graphiso.certificates.steps import MAX_PARITY_COLOUR, follow, pairs_of, parity_of, reach_of, side_of


def check_steps(arrays, list steps, list automorphisms, weights, monitor):
    colouring = Colouring(arrays, monitor)
    follow(steps, colouring, Rules(colouring, automorphisms, weights).apply, monitor)


@cython.final
cdef class Permutation:
    """Takes moved[i] to images[i]."""

    cdef int[::1] moved, images
    cdef object keeps_arcs_in  # the scope in which that was last checked

    def __cinit__(self, list moved, list images):
        self.moved = np.array(moved, np.intc)
        self.images = np.array(images, np.intc)


@cython.final
cdef class Rules:
    """There is one colouring. A rule changes it for each case that it yields, and changes it back afterwards."""

    cdef Colouring colouring
    cdef list table
    cdef dict permutations  # by side and place in the table: the entries read so far
    cdef object weights
    cdef object scope  # another object for each set of present vertices
    cdef int[::1] leader  # a forest for union-find, which each use sets up for its vertices
    cdef int[::1] image  # the identity between uses
    cdef int[::1] scratch  # -1 between uses

    def __cinit__(self, Colouring colouring, list table, weights):
        cdef Py_ssize_t size = colouring.vertices.shape[0]
        self.colouring = colouring
        self.table = table
        self.permutations = {}
        self.weights = weights
        self.scope = object()
        self.leader = filled(size, 0)
        self.image = np.arange(size, dtype=np.intc)
        self.scratch = filled(size, -1)

    def apply(self, step, Colouring colouring):
        rule = step["rule"]
        if rule == "refinement":
            if colouring.is_balanced:
                raise Rejection("refinement does not tell the graphs apart")
            return iter(())
        if not colouring.is_balanced:
            raise Rejection('the colouring is unbalanced, so the rule must be "refinement"')
        if rule == "cases":
            return self.cases(step)
        if rule == "pieces":
            return self.pieces(step)
        if rule == "partners":
            return self.partners(step)
        if rule == "balls":
            return self.separated(ball_sizes(colouring, reach_of(step), self.scratch))
        if rule == "cliques":
            return self.separated(clique_counts(colouring, self.scratch))
        if rule == "parity":
            self.check_parity(step)
        elif rule == "weights":
            self.check_crowded(step)
        else:
            raise Rejection("its rule is unknown")
        return iter(())

    # Cases

    def cases(self, step):
        """A vertex must go to one of its colour; each is refuted, or is the image of one that is."""
        cdef Colouring colouring = self.colouring
        cdef int side = side_of(step), colour_count = colouring.colour_count
        cdef int w, v = self.vertex(step.get("vertex"), side)
        refined = self.vertices(step.get("refined"), 1 - side)
        cases = self.vertices(step.get("cases"), 1 - side)
        distant = self.vertices(step.get("distant", []), 1 - side)
        for w in refined + distant + cases:
            if self.colour(w) != self.colour(v):
                raise Rejection("a case has another colour than the vertex")
        for w in distant:
            if not self.are_distant(v, w):
                raise Rejection("a vertex that it calls distant could be within gamma")
        self.check_cover(self.colour(v), 1 - side, refined + distant + cases, step.get("automorphisms"))
        for w in refined:
            colouring.pair(v, w)
            if colouring.is_balanced:
                raise Rejection(f"refinement does not refute vertex {w // 2}")
            colouring.undo(colour_count)
        for w in cases:
            colouring.pair(v, w)
            yield colouring
            colouring.undo(colour_count)

    cdef check_cover(self, int colour, int side, list listed, numbers):
        cdef Permutation permutation
        cdef int i, w
        candidates = self.colouring.members(colour, side)
        for w in candidates:
            self.leader[w] = w
        for number in indices(numbers, len(self.table), '"automorphisms"'):
            permutation = self.automorphism(number, side)
            for i in range(permutation.moved.shape[0]):
                if self.colour(permutation.moved[i]) == colour:
                    self.unite(permutation.moved[i], permutation.images[i])
        reached = {self.find(w) for w in listed}
        missing = [w for w in candidates if self.find(w) not in reached]
        if missing:
            raise Rejection(f"vertex {min(missing) // 2} of graph {'ab'[side]} is not covered")

    cdef Permutation automorphism(self, number, int side):
        if (side, number) not in self.permutations:
            self.permutations[side, number] = self.read_permutation(number, side)
        cdef Permutation permutation = self.permutations[side, number]
        cdef int i
        for i in range(permutation.moved.shape[0]):
            self.require_present(permutation.moved[i])
        if not self.keeps_colours(permutation):
            raise Rejection(f"automorphism {number} changes a colour or moves the path")
        if permutation.keeps_arcs_in is not self.scope and not self.keeps_arcs(permutation):
            raise Rejection(f"automorphism {number} does not keep the edges")
        permutation.keeps_arcs_in = self.scope
        return permutation

    cdef Permutation read_permutation(self, number, int side):
        cdef list moved = [], images = [], cycle
        for listed in field(self.table[number], "cycles", list):
            cycle = self.vertices(listed, side)
            moved += cycle
            images += cycle[1:] + cycle[:1]
        if side_of(self.table[number]) != side or len(set(moved)) < len(moved):
            raise Rejection(f"automorphism {number} is not a permutation of graph {'ab'[side]}")
        return Permutation(moved, images)

    cdef bint keeps_colours(self, Permutation permutation) except -1:
        cdef int i
        self.colouring.spend(permutation.moved.shape[0])
        for i in range(permutation.moved.shape[0]):
            if self.colour(permutation.moved[i]) != self.colour(permutation.images[i]):
                return False
        return True

    cdef bint keeps_arcs(self, Permutation permutation) except -1:
        """The relation from v to w fixes that from w to v, so the arcs of the moved vertices are enough."""
        cdef Colouring colouring = self.colouring
        cdef Vertex source, target
        cdef int i, arc
        cdef bint keeps = True
        for i in range(permutation.moved.shape[0]):
            self.image[permutation.moved[i]] = permutation.images[i]
        for i in range(permutation.moved.shape[0]):
            source = colouring.vertices[permutation.moved[i]]
            target = colouring.vertices[permutation.images[i]]
            keeps &= source.last - source.first == target.last - target.first
            for arc in range(target.first, target.last):
                self.scratch[colouring.heads[arc]] = colouring.relations[arc]
            for arc in range(source.first, source.last):
                keeps &= self.scratch[self.image[colouring.heads[arc]]] == colouring.relations[arc]
            for arc in range(target.first, target.last):
                self.scratch[colouring.heads[arc]] = -1
            colouring.spend(target.last - target.first)
        for i in range(permutation.moved.shape[0]):
            self.image[permutation.moved[i]] = permutation.moved[i]
        return keeps

    # Pieces

    def pieces(self, step):
        """One graph has more copies of a piece than the other has pieces that could match them."""
        copy, rivals = self.check_pieces(step)
        outer = self.scope
        for rival in rivals:
            before = self.colouring.restrict(copy + rival)
            self.scope = object()
            yield self.colouring
            self.colouring.widen(before)
        self.scope = outer

    cdef tuple check_pieces(self, step):
        """The first copy and the rivals, as lists of vertices."""
        cdef int side = side_of(step)
        cdef dict pieces = self.split_into_pieces()
        copies = [self.vertices(copy, side) for copy in field(step, "copies", list)]
        if not copies or not all([self.is_piece(copy, pieces) for copy in copies]):
            raise Rejection("a copy is not a whole piece")
        leaders = [self.find(copy[0]) for copy in copies]
        leaders += [self.find(w) for w in self.vertices(step.get("rivals"), 1 - side)]
        if len(set(leaders)) < len(leaders):
            raise Rejection("it names a piece twice")
        first = copies[0]
        rivals = [pieces.pop(leader) for leader in leaders[len(copies):]]
        if any([len(first) + len(rival) == self.colouring.present.shape[0] for rival in rivals]):
            raise Rejection("the graphs do not split into pieces")
        for copy in copies[1:]:
            # Colours settle all relations between pieces, so two are alike exactly if their swap is an automorphism.
            swap = Permutation(first + copy, copy + first)
            if len(copy) != len(first) or not self.keeps_colours(swap) or not self.keeps_arcs(swap):
                raise Rejection("the copies are not isomorphic in the order given")
        colours = self.colours_of(first)
        others = [piece for leader, piece in pieces.items() if leader & 1 != side]
        if sum([self.colours_of(piece) == colours for piece in others]) >= len(copies):
            raise Rejection("enough pieces are left to match the copies")
        return first, rivals

    cdef bint is_piece(self, list vertices, dict pieces) except -1:
        if not vertices or len(vertices) != len(pieces[self.find(vertices[0])]):
            return False
        return len({self.find(v) for v in vertices}) == 1

    cdef list colours_of(self, list vertices):
        return sorted([self.colour(v) for v in vertices])

    cdef dict split_into_pieces(self):
        """The vertices of each piece, under the one that `find` gives for them."""
        cdef Colouring colouring = self.colouring
        cdef dict pieces = {}, usual = {}
        cdef int v
        for v in colouring.present:
            self.leader[v] = v
        for v in colouring.present:
            if self.colour(v) not in usual:
                usual[self.colour(v)] = self.usual_relations(v)
            self.link(v, usual[self.colour(v)])
        for v in colouring.present:
            pieces.setdefault(self.find(v), []).append(v)
        return pieces

    cdef dict usual_relations(self, int v):
        """The colours that more than half of all pairs join to v's by one relation. One vertex speaks for all."""
        cdef Colouring colouring = self.colouring
        cdef dict counts = {}, usual = {}
        cdef int arc, colour
        for arc in range(colouring.vertices[v].first, colouring.vertices[v].last):
            key = self.colour(colouring.heads[arc]), colouring.relations[arc]
            counts[key] = counts.get(key, 0) + 1
        for (colour, relation), count in counts.items():
            if 2 * count > colouring.colours[colour].size // 2 - (colour == self.colour(v)):
                usual[colour] = relation
        return usual

    cdef link(self, int v, dict usual):
        cdef Colouring colouring = self.colouring
        cdef Vertex vertex = colouring.vertices[v]
        cdef int arc, i, w, colour, start
        for arc in range(vertex.first, vertex.last):
            w = colouring.heads[arc]
            self.scratch[w] = v
            if not usual or usual.get(self.colour(w)) != colouring.relations[arc]:
                self.unite(v, w)
        for colour in usual:
            start = colouring.colours[colour].start
            for i in range(start, start + colouring.colours[colour].size):
                w = colouring.order[i]
                if w & 1 == v & 1 and self.scratch[w] < 0:
                    self.unite(v, w)
        for arc in range(vertex.first, vertex.last):
            self.scratch[colouring.heads[arc]] = -1
        colouring.spend(8 * (1 + <Py_ssize_t>vertex.last - vertex.first))

    # Invariants

    def separated(self, values):
        cdef int colour_count = self.colouring.colour_count
        self.colouring.separate(values)
        if self.colouring.is_balanced and self.colouring.colour_count == colour_count:
            raise Rejection("its counts split no colour")
        yield self.colouring
        self.colouring.undo(colour_count)

    # Parity

    cdef check_parity(self, step):
        """Equations that the matrix of every isomorphism meets add up to 0 = c, and c is not 0."""
        cdef dict sums = {}  # for a vertex of each graph, the coefficient of their entry
        cdef int side, v, u, w
        parity = parity_of(step)
        for side, terms in enumerate((parity.rows, parity.columns)):
            for number, factor in terms:
                v = self.small_vertex(number, side)
                add(sums, v, self.colouring.members(self.colour(v), 1 - side), factor)
        for tail, head, image, factor in parity.arcs:
            v, u, w = self.small_vertex(tail, 0), self.small_vertex(head, 0), self.small_vertex(image, 1)
            forward, backward = self.relation(v, u), self.relation(u, v)
            if forward < 0 or self.colour(u) != self.colour(w):
                raise Rejection("a term is not an arc with a vertex of its head's colour")
            add(sums, w, self.neighbours(v, forward, self.colour(w)), factor)
            add(sums, v, self.neighbours(w, backward, self.colour(v)), -factor)
        if any([total % parity.modulus for total in sums.values()]):
            raise Rejection("the unknowns do not cancel")
        if sum([factor for _, factor in parity.rows + parity.columns]) % parity.modulus == 0:
            raise Rejection("the equations add up to no contradiction")

    cdef int small_vertex(self, number, int side) except -1:
        cdef int v = self.vertex(number, side)
        if self.colouring.colours[self.colour(v)].size > 2 * MAX_PARITY_COLOUR:
            raise Rejection(f"it names a colour with more than {MAX_PARITY_COLOUR} vertices in each graph")
        self.colouring.spend(self.colouring.colours[self.colour(v)].size)
        return v

    cdef int relation(self, int v, int w) except -2:
        """From v to w, or -1 if they are not joined."""
        cdef Vertex vertex = self.colouring.vertices[v]
        cdef int arc
        self.colouring.spend(vertex.last - vertex.first)
        for arc in range(vertex.first, vertex.last):
            if self.colouring.heads[arc] == w:
                return self.colouring.relations[arc]
        return -1

    cdef list neighbours(self, int v, int relation, int colour):
        cdef Colouring colouring = self.colouring
        cdef int arc
        return [
            colouring.heads[arc]
            for arc in range(colouring.vertices[v].first, colouring.vertices[v].last)
            if colouring.relations[arc] == relation and self.colour(colouring.heads[arc]) == colour
        ]

    # Weights

    cdef check_crowded(self, step):
        """Some vertices have fewer partners within gamma than they are."""
        cdef int side = side_of(step)
        vertices = self.vertices(step.get("vertices"), side)
        partners = set()
        for v in vertices:
            for w in self.colouring.members(self.colour(v), 1 - side):
                if w not in partners and not self.are_distant(v, w):
                    partners.add(w)
        if len(partners) >= len(vertices):
            raise Rejection("its vertices have enough partners within gamma")

    def partners(self, step):
        """Vertices of distinct components have their possible partners in fewer components than they are."""
        cdef int v, w, colour_count = self.colouring.colour_count
        for v, w in self.check_partners(step):
            self.colouring.pair(v, w)
            yield self.colouring
            self.colouring.undo(colour_count)

    cdef list check_partners(self, step):
        """The cases, as pairs of vertices."""
        cdef int v, w, side = side_of(step)
        cdef dict refuted = {v: [] for v in self.vertices(step.get("vertices"), side)}
        cdef list cases = [(self.vertex(pair[0], side), self.vertex(pair[1], 1 - side)) for pair in pairs_of(step)]
        cdef set partners = set()
        for v, w in cases:
            if v not in refuted or self.colour(v) != self.colour(w):
                raise Rejection("a case is not one of its vertices with one of that colour")
            refuted[v].append(w)
        self.split_into_orbits(step.get("automorphisms"), 1 - side)
        for v in refuted:
            reached = {self.find(w) for w in refuted[v]}
            for w in self.colouring.members(self.colour(v), 1 - side):
                if w not in partners and self.find(w) not in reached and not self.are_distant(v, w):
                    partners.add(w)
            self.colouring.spend(8 * <Py_ssize_t>self.colouring.colours[self.colour(v)].size)
        self.split_into_components()
        if len({self.find(v) for v in refuted}) < len(refuted):
            raise Rejection("two of its vertices are in one component")
        if len({self.find(w) for w in partners}) >= len(refuted):
            raise Rejection("its vertices have enough partners left")
        return cases

    cdef split_into_orbits(self, numbers, int side):
        """Under automorphisms that must keep the weights."""
        cdef Permutation permutation
        cdef int i, v
        for v in self.colouring.present:
            self.leader[v] = v
        for number in indices(numbers, len(self.table), '"automorphisms"'):
            permutation = self.automorphism(number, side)
            image = {permutation.moved[i]: permutation.images[i] for i in range(permutation.moved.shape[0])}
            if not self.weights.are_kept_by(image):
                raise Rejection(f"automorphism {number} does not keep the weights")
            self.colouring.spend(256 * len(image))
            for v in image:
                self.unite(v, image[v])

    cdef split_into_components(self):
        cdef Colouring colouring = self.colouring
        cdef int v, arc
        for v in colouring.present:
            self.leader[v] = v
        for v in colouring.present:
            for arc in range(colouring.vertices[v].first, colouring.vertices[v].last):
                if self.is_open(v) and self.is_open(colouring.heads[arc]):
                    self.unite(v, colouring.heads[arc])
            colouring.spend(1 + colouring.vertices[v].last - colouring.vertices[v].first)

    cdef inline bint is_open(self, int v) except -1:
        """Whether its graph has others of its colour."""
        return self.colouring.colours[self.colour(v)].size > 2

    cdef bint are_distant(self, int v, int w) except -1:
        self.colouring.spend(256 * (1 + <Py_ssize_t>self.colouring.vertices[v].last - self.colouring.vertices[v].first))
        return self.weights.are_distant(v, w, self)

    def __getitem__(self, int v):
        """The colour of v, for `Weights`."""
        return self.colour(v)

    # Vertices

    cdef int vertex(self, number, int side) except -1:
        if type(number) is not int or number < 0:
            raise Rejection("vertices must be numbers from 0")
        if number >= self.colouring.vertices.shape[0] // 2:
            raise Rejection(f"it names a vertex that graph {'ab'[side]} does not have here")
        cdef int v = 2 * <int>number + side
        self.require_present(v)
        return v

    cdef list vertices(self, numbers, int side):
        if type(numbers) is not list:
            raise Rejection("a list of vertices is missing")
        found = [self.vertex(number, side) for number in numbers]
        if len(set(found)) < len(found):
            raise Rejection("a list of vertices names something twice")
        return found

    cdef int require_present(self, int v) except -1:
        if self.colouring.vertices[v].nesting != self.colouring.nesting:
            raise Rejection(f"it names a vertex that graph {'ab'[v & 1]} does not have here")
        return 0

    cdef inline int colour(self, int v) except -1:
        return self.colouring.vertices[v].colour

    cdef int find(self, int v) except -1:
        while self.leader[v] != v:
            self.leader[v] = self.leader[self.leader[v]]
            v = self.leader[v]
        return v

    cdef int unite(self, int v, int w) except -1:
        v, w = self.find(v), self.find(w)
        self.leader[max(v, w)] = min(v, w)
        return 0


cdef add(dict sums, int v, list others, factor):
    """Add to the entries that v shares with these vertices of the other graph."""
    cdef int w
    for w in others:
        key = (w, v) if v & 1 else (v, w)
        sums[key] = sums.get(key, 0) + factor
