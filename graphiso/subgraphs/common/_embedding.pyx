"""For a part common to more than two graphs: one embedding of the growing fragment in each further graph.

Any embedding will do as a witness, so the search never branches on them. Most new edges extend the witness as it is.
Only where one does not is the whole fragment embedded again, starting at that edge, where it is likeliest to fail.
"""

cimport cython

from graphiso.search._clock cimport spend
from graphiso.subgraphs.common._arcs cimport Arcs, breaks_a_triple, degree

cdef enum:
    NEW_TAIL = 1
    NEW_HEAD = 2


@cython.final
cdef class Witnesses(Owner):
    def __init__(self, Arcs first, list graphs, Clock clock):
        cdef const View* graph = &first.view
        cdef const View* target
        cdef int i, most_nodes = 0, most_edges = 0
        self.graphs = graphs
        self.clock = clock
        self.count = len(graphs)
        if not graphs:
            return
        self.mappings = <Mapping*>self.allocate(self.count, sizeof(Mapping))
        self.order = self.copied(range(self.count))
        for i in range(self.count):
            target = self.mappings[i].target = &(<Arcs?>graphs[i]).view
            prepare_mapping(&self.mappings[i], graph, target.node_count, target.edge_count, self)
            most_nodes = max(most_nodes, target.node_count)
            most_edges = max(most_edges, target.edge_count)
        prepare_mapping(&self.trial, graph, most_nodes, most_edges, self)
        self.plan = self.filled(graph.edge_count, 0)
        self.cursor = self.filled(graph.edge_count + 1, 0)
        self.new_ends = self.filled(graph.edge_count, 0)
        self.queue = self.filled(graph.node_count, 0)
        self.degree_within = self.filled(graph.node_count, 0)
        self.is_waiting = <char*>self.allocate(graph.edge_count, sizeof(char))

    cdef int follow(self, const Fragment* fragment) except -1 nogil:
        """Whether every graph holds the fragment with its newest edge. If not, `retreat` must come next."""
        cdef int i
        cdef bint has_plan = False
        for i in range(self.count):
            if self.extend(fragment, &self.mappings[self.order[i]]):
                continue
            if not has_plan:
                self.make_plan(fragment)
                has_plan = True
            if not self.embed(fragment, &self.mappings[self.order[i]]):
                self.order[0], self.order[i] = self.order[i], self.order[0]
                return False
        spend(self.clock, 10 * self.count)
        return True

    cdef void retreat(self, const Fragment* fragment, int node_count, int edge_count) noexcept nogil:
        cdef int i
        for i in range(self.count):
            unmap_beyond(fragment, &self.mappings[i], node_count, edge_count)

    cdef bint extend(self, const Fragment* fragment, Mapping* mapping) noexcept nogil:
        cdef const View* graph = fragment.graph
        cdef int arc = fragment.arcs[fragment.edge_count - 1]
        cdef int image, begin, end, new_ends = new_ends_of(graph, mapping, arc)
        image_range(graph, mapping, arc, &begin, &end)
        for image in range(begin, end):
            if try_arc(graph, mapping, arc, image, new_ends):
                return True
        return False

    cdef void make_plan(self, const Fragment* fragment) noexcept nogil:
        """Order the fragment's edges breadth first, from the newest."""
        cdef const View* graph = fragment.graph
        cdef int i, v, arc, done = 0, queued = 0, planned = 0
        for i in range(fragment.node_count):
            self.degree_within[fragment.nodes[i]] = 0
        for i in range(fragment.edge_count):
            self.is_waiting[graph.edge[fragment.arcs[i]]] = True
        for i in reversed(range(fragment.edge_count)):
            if not self.is_waiting[graph.edge[fragment.arcs[i]]]:
                continue
            self.queue[queued] = graph.tail[fragment.arcs[i]]
            queued += 1
            while done < queued:
                v = self.queue[done]
                done += 1
                for arc in range(graph.start[v], graph.start[v + 1]):
                    if not self.is_waiting[graph.edge[arc]]:
                        continue
                    self.is_waiting[graph.edge[arc]] = False
                    self.plan[planned] = arc
                    planned += 1
                    self.degree_within[v] += 1
                    if graph.head[arc] != v:
                        if not self.degree_within[graph.head[arc]]:
                            self.queue[queued] = graph.head[arc]
                            queued += 1
                        self.degree_within[graph.head[arc]] += 1

    cdef int embed(self, const Fragment* fragment, Mapping* mapping) except -1 nogil:
        """Search by the plan. `mapping` changes only if there is an embedding."""
        cdef const View* graph = fragment.graph
        cdef const View* target = mapping.target
        cdef Mapping* trial = &self.trial
        cdef int arc, image, begin, end, depth = 0
        trial.target = target
        self.cursor[0] = 0
        while depth < fragment.edge_count:
            arc = self.plan[depth]
            self.new_ends[depth] = new_ends_of(graph, trial, arc)
            image_range(graph, trial, arc, &begin, &end)
            image = begin = max(begin, self.cursor[depth])
            while image < end and not (
                degree(target, target.tail[image]) >= self.degree_within[graph.tail[arc]]
                and degree(target, target.head[image]) >= self.degree_within[graph.head[arc]]
                and try_arc(graph, trial, arc, image, self.new_ends[depth])
            ):
                image += 1
            spend(self.clock, 5 + image - begin)
            if image < end:
                self.cursor[depth] = image + 1
                depth += 1
                self.cursor[depth] = 0
            elif depth == 0:
                return False
            else:
                depth -= 1
                undo_arc(graph, trial, self.plan[depth], self.new_ends[depth])
        unmap_beyond(fragment, mapping, 0, 0)
        for depth in range(fragment.edge_count):
            map_arc(graph, mapping, self.plan[depth], self.cursor[depth] - 1)
        unmap_beyond(fragment, trial, 0, 0)
        return True


cdef int prepare_mapping(Mapping* mapping, const View* graph, int node_count, int edge_count, Owner owner) except -1:
    """An empty one, into a target of this size."""
    mapping.node_image = owner.filled(graph.node_count, -1)
    mapping.edge_image = owner.filled(graph.edge_count, -1)
    mapping.node_owner = owner.filled(node_count, -1)
    mapping.edge_owner = owner.filled(edge_count, -1)
    return 0


cdef inline int new_ends_of(const View* graph, const Mapping* mapping, int arc) noexcept nogil:
    cdef int ends = 0
    if mapping.node_image[graph.tail[arc]] < 0:
        ends |= NEW_TAIL
    if mapping.node_image[graph.head[arc]] < 0:
        ends |= NEW_HEAD
    return ends


cdef inline bint try_arc(const View* graph, Mapping* mapping, int arc, int image, int new_ends) noexcept nogil:
    if not may_map(graph, mapping, arc, image):
        return False
    map_arc(graph, mapping, arc, image)
    if breaks_a_triple(graph, mapping.target, mapping.edge_image, graph.edge[arc]):
        undo_arc(graph, mapping, arc, new_ends)
        return False
    return True


cdef inline void undo_arc(const View* graph, Mapping* mapping, int arc, int new_ends) noexcept nogil:
    unmap(mapping.edge_image, mapping.edge_owner, graph.edge[arc])
    if new_ends & NEW_TAIL:
        unmap(mapping.node_image, mapping.node_owner, graph.tail[arc])
    if new_ends & NEW_HEAD:
        unmap(mapping.node_image, mapping.node_owner, graph.head[arc])
