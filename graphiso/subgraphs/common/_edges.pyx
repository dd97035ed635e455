"""Branch and bound for the common subgraph with most edges.

Each level gives one edge of the first graph each of its possible images in turn, and then bars it. The ends are
mapped along with the edge, so a triangle never passes for a claw, as it does in line graphs. An edge is barred only
when no answer that reaches the goal holds it together with the fragment, so its twins can be barred with it.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from graphiso.search._clock cimport Clock, spend
from graphiso.subgraphs.common._arcs cimport Arcs, ExactSearch, Incumbent, View, breaks_a_triple
from graphiso.subgraphs.common._cycles cimport Cycles
from graphiso.subgraphs.common._embedding cimport (
    Fragment,
    Mapping,
    Witnesses,
    image_range,
    map_arc,
    may_map,
    prepare_mapping,
    unmap_beyond,
)
from graphiso.subgraphs.common._prospects cimport Prospects


cdef struct Level:
    int arc  # that is branched on, or -1 if none is chosen yet
    int cursor  # its next image
    int64_t bound  # on the score, when it was chosen
    int node_count  # of the fragment at this level
    int edge_count
    int barred_count  # when the level was entered


@cython.final
cdef class EdgeSearch(ExactSearch):
    """Looks for a part of all `graphs` with a score of at least `goal`, and from there on for ever better ones.

    The score is the sum of edges and nodes with these `weights`. A weight on nodes needs `connected`.
    """

    cdef list graphs
    cdef int* rows  # of the incumbent, for each graph after the first
    cdef Prospects prospects
    cdef Witnesses witnesses
    cdef Cycles cycles
    cdef bint has_cycles
    cdef bint is_plain  # if so, an edge between mapped nodes never does harm, and is shared at once
    cdef int64_t edge_weight, node_weight, goal, assessment_work
    cdef Fragment fragment
    cdef Mapping mapping
    cdef char* is_barred
    cdef int* barred
    cdef int barred_count
    cdef Level* levels
    cdef int depth

    def __init__(self, list graphs, bint connected, cyclic, tuple weights, Incumbent best, rows, Clock clock):
        cdef const View* graph = &(<Arcs?>graphs[0]).view
        cdef const View* target = &(<Arcs?>graphs[1]).view
        cdef int edge
        self.graphs = graphs
        self.best = best
        self.clock = clock
        self.rows = self.copied(rows)
        self.edge_weight, self.node_weight = weights
        self.witnesses = Witnesses(graphs[0], graphs[2:], clock)
        self.has_cycles = cyclic is not None
        if self.has_cycles:
            self.cycles = Cycles(graphs[0], cyclic)
        self.is_plain = len(graphs) == 2 and not self.has_cycles and graph.triple_start == NULL
        self.assessment_work = 2 * (<int64_t>graph.node_count + target.node_count + graph.kind_count)
        self.assessment_work += 4 * (<int64_t>graph.edge_count + target.edge_count)
        self.fragment.graph = graph
        self.fragment.nodes = self.filled(graph.node_count, 0)
        self.fragment.arcs = self.filled(graph.edge_count, 0)
        self.mapping.target = target
        prepare_mapping(&self.mapping, graph, target.node_count, target.edge_count, self)
        self.is_barred = <char*>self.allocate(graph.edge_count, sizeof(char))
        self.barred = self.filled(graph.edge_count, 0)
        self.levels = <Level*>self.allocate(graph.edge_count + 1, sizeof(Level))
        self.prospects = Prospects(graphs, connected)
        self.prospects.fragment = &self.fragment
        self.prospects.mapping = &self.mapping
        self.prospects.is_barred = self.is_barred
        self.prospects.is_closed = self.is_plain
        for edge in range(graph.edge_count):
            self.is_barred[edge] = not self.prospects.quota[graph.kind[graph.arc_of_edge[edge]]]
        self.restart(0)

    def restart(self, int64_t goal):
        self.depth = 0
        self.shrink(&self.levels[0])
        self.unbar(0)
        self.levels[0].arc = -1
        self.goal = goal

    def first_bound(self):
        """On the score. Call it before `advance`."""
        return self.bound()

    cdef int step(self) except -1 nogil:
        """Go one level down or up, or bar an edge. False when the search is over."""
        cdef Level* level = &self.levels[self.depth]
        self.goal = max(self.goal, self.best.score + 1)
        if level.arc < 0:
            spend(self.clock, self.assessment_work)
            level.bound = self.bound()
            level.arc = self.prospects.next_arc
            level.cursor = 0
        if level.arc >= 0 and level.bound >= self.goal:
            if not self.descend(level):
                self.bar_with_twins(level.arc)
                level.arc = -1
            return True
        if self.depth == 0:
            return False
        self.unbar(level.barred_count)
        self.depth -= 1
        self.shrink(level - 1)
        return True

    cdef int64_t bound(self) noexcept nogil:
        if self.has_cycles and not self.can_close_cycles(True):
            return -1
        self.prospects.assess()
        return (
            self.edge_weight * (self.fragment.edge_count + self.prospects.more_edges)
            + self.node_weight * (self.fragment.node_count + self.prospects.more_nodes)
        )

    cdef int descend(self, Level* level) except -1 nogil:
        """Give the level's arc its next image, if it has one."""
        cdef const View* graph = self.fragment.graph
        cdef int image, begin, end
        image_range(graph, &self.mapping, level.arc, &begin, &end)
        for image in range(max(begin, level.cursor), end):
            spend(self.clock, 2)
            if not may_map(graph, &self.mapping, level.arc, image) or self.repeats(image):
                continue
            self.share(level.arc, image)
            if self.is_plain:
                if not self.share_closing_edges(level.node_count):
                    self.shrink(level)
                    continue
            elif breaks_a_triple(graph, self.mapping.target, self.mapping.edge_image, graph.edge[level.arc]):
                self.shrink(level)
                continue
            elif not self.witnesses.follow(&self.fragment):  # no other image can help
                self.shrink(level)
                return False
            level.cursor = image + 1
            self.depth += 1
            self.clock.nodes += 1
            self.levels[self.depth] = Level(
                -1, 0, 0, self.fragment.node_count, self.fragment.edge_count, self.barred_count
            )
            self.record()
            return True
        return False

    cdef int repeats(self, int image) except -1 nogil:
        """Whether an earlier arc of the second graph is this one's parallel or twin, and as free as it is."""
        cdef const View* target = self.mapping.target
        cdef const int* owner = self.mapping.node_owner
        cdef int tail = target.tail[image], head = target.head[image]
        cdef int arc, w
        spend(self.clock, image - target.start[tail])
        for arc in range(target.start[tail], image):
            if target.kind[arc] == target.kind[image] and self.mapping.edge_owner[target.edge[arc]] < 0:
                if are_alike(target, owner, target.head[arc], head):
                    return True
        if owner[tail] < 0:
            spend(self.clock, tail - target.twin[tail])
            for w in range(target.twin[tail], tail):
                if are_alike(target, owner, w, tail):
                    return True
        return False

    cdef void share(self, int arc, int image) noexcept nogil:
        cdef Fragment* fragment = &self.fragment
        cdef int tail = fragment.graph.tail[arc], head = fragment.graph.head[arc]
        if self.mapping.node_image[tail] < 0:
            fragment.nodes[fragment.node_count] = tail
            fragment.node_count += 1
        if self.mapping.node_image[head] < 0 and head != tail:
            fragment.nodes[fragment.node_count] = head
            fragment.node_count += 1
        fragment.arcs[fragment.edge_count] = arc
        fragment.edge_count += 1
        map_arc(fragment.graph, &self.mapping, arc, image)

    cdef int share_closing_edges(self, int old_count) except -1 nogil:
        """Share what joins the new nodes to mapped ones. False if that takes a barred edge: it has been searched."""
        cdef const View* graph = self.fragment.graph
        cdef int i, v, arc, image, begin, end
        for i in range(old_count, self.fragment.node_count):
            v = self.fragment.nodes[i]
            for arc in range(graph.start[v], graph.start[v + 1]):
                if self.mapping.node_image[graph.head[arc]] < 0 or self.mapping.edge_image[graph.edge[arc]] >= 0:
                    continue
                image_range(graph, &self.mapping, arc, &begin, &end)
                spend(self.clock, end - begin)
                for image in range(begin, end):
                    if may_map(graph, &self.mapping, arc, image):
                        if self.is_barred[graph.edge[arc]]:
                            return False
                        self.share(arc, image)
                        break
        return True

    cdef void shrink(self, const Level* level) noexcept nogil:
        self.witnesses.retreat(&self.fragment, level.node_count, level.edge_count)
        unmap_beyond(&self.fragment, &self.mapping, level.node_count, level.edge_count)
        self.fragment.node_count = level.node_count
        self.fragment.edge_count = level.edge_count

    cdef void bar_with_twins(self, int arc) noexcept nogil:
        cdef const View* graph = self.fragment.graph
        cdef const int* image = self.mapping.node_image
        cdef int other, tail = graph.tail[arc]
        cdef int begin = graph.start[tail], end = graph.start[tail + 1]
        if image[tail] < 0:
            begin = graph.start[graph.twin[tail]]
            end = graph.start[graph.node_count]
        for other in range(begin, end):
            if (
                graph.kind[other] == graph.kind[arc]
                and are_alike(graph, image, graph.tail[other], tail)
                and are_alike(graph, image, graph.head[other], graph.head[arc])
                and self.mapping.edge_image[graph.edge[other]] < 0
            ):
                self.bar(graph.edge[other])

    cdef inline void bar(self, int edge) noexcept nogil:
        if not self.is_barred[edge]:
            self.is_barred[edge] = True
            self.barred[self.barred_count] = edge
            self.barred_count += 1

    cdef void unbar(self, int count) noexcept nogil:
        while self.barred_count > count:
            self.barred_count -= 1
            self.is_barred[self.barred[self.barred_count]] = False

    cdef bint can_close_cycles(self, bint with_undecided) noexcept nogil:
        """Whether all that is shared and cyclic lies on cycles. Undecided edges that lie on none are barred."""
        cdef const int* image = self.mapping.edge_image
        cdef int edge
        for edge in range(self.fragment.graph.edge_count):
            self.cycles.is_present[edge] = self.cycles.is_cyclic[edge] and (
                image[edge] >= 0 or (with_undecided and not self.is_barred[edge])
            )
        self.cycles.drop_bridges()
        for edge in range(self.fragment.graph.edge_count):
            if self.cycles.is_cyclic[edge] and not self.cycles.is_present[edge]:
                if image[edge] >= 0:
                    return False
                if with_undecided:
                    self.bar(edge)
        return True

    cdef void record(self) noexcept nogil:
        cdef int64_t score = self.edge_weight * self.fragment.edge_count + self.node_weight * self.fragment.node_count
        cdef Py_ssize_t row, nodes = self.best.node_count, edges = self.best.edge_count
        cdef const Mapping* mapping
        if score <= self.best.score or (self.has_cycles and not self.can_close_cycles(False)):
            return
        self.best.score = score
        for row in range(self.best.target_count):
            mapping = &self.witnesses.mappings[row - 1] if row else &self.mapping
            memcpy(self.best.node_images + self.rows[row] * nodes, mapping.node_image, nodes * sizeof(int))
            memcpy(self.best.edge_images + self.rows[row] * edges, mapping.edge_image, edges * sizeof(int))


cdef inline bint are_alike(const View* graph, const int* mapped, int v, int w) noexcept nogil:
    """Whether they are one node, or twins that are both unmapped."""
    return v == w or (graph.twin[v] == graph.twin[w] and mapped[v] < 0 and mapped[w] < 0)
