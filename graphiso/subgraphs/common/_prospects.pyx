"""How many edges and nodes a common fragment can still gain, and which edge to decide next.

An edge that leaves a mapped node needs one of its kind at that node's image. Among the unmapped nodes, the k-th arc
of a kind at a node needs a node of the other graph with k such arcs, which is the bound from sorted degrees. If the
part must be connected, only nodes that the fragment can still reach count, in either graph.
"""

cimport cython
from libc.string cimport memset

from graphiso.subgraphs.common._arcs cimport Arcs, degree
from graphiso.subgraphs.common._embedding cimport may_map

cdef double LEAF_COST = 1e9  # an edge to a leaf opens nothing up, so it is decided last


@cython.final
cdef class Prospects(Owner):
    """The search that owns this sets `fragment`, `mapping`, `is_barred` and `is_closed`."""

    def __init__(self, list graphs, bint connected):
        cdef const View* graph = &(<Arcs?>graphs[0]).view
        cdef const View* other
        cdef int kinds = graph.kind_count
        cdef int i, v, arc, kind
        self.connected = connected
        self.reverse = self.filled(kinds, -1)
        self.quota = self.filled(kinds, 0)
        self.slot_start = self.filled(kinds + 1, 0)
        self.own_tally = self.filled(kinds, 0)
        self.other_tally = self.filled(kinds, 0)
        self.gain = self.filled(kinds, 0)
        self.supply = self.filled(kinds, 0)
        self.label_tally = self.filled(graph.label_count, 0)
        for i in range(len(graphs)):
            other = &(<Arcs?>graphs[i]).view
            if i < 2:
                self.regions[i].nodes = self.filled(other.node_count, 0)
                self.regions[i].holds = <char*>self.allocate(other.node_count, sizeof(char))
            for arc in range(other.start[other.node_count]):
                self.own_tally[other.kind[arc]] += 1
            for kind in range(kinds):
                self.quota[kind] = min(self.quota[kind], self.own_tally[kind]) if i else self.own_tally[kind]
                self.own_tally[kind] = 0
        for v in range(graph.node_count):
            for arc in range(graph.start[v], graph.start[v + 1]):
                kind = graph.kind[arc]
                self.own_tally[kind] += 1
                self.slot_start[kind + 1] = max(self.slot_start[kind + 1], self.own_tally[kind])
                i = graph.arc_of_edge[graph.edge[arc]]
                if i != arc:
                    self.reverse[kind] = graph.kind[i]
                    self.reverse[graph.kind[i]] = kind
            clear_tally(graph, v, self.own_tally)
        for kind in range(kinds):
            self.slot_start[kind + 1] += self.slot_start[kind]
        self.slots = self.filled(self.slot_start[kinds], 0)

    cdef void assess(self) noexcept nogil:
        cdef const View* graph = self.fragment.graph
        cdef const View* target = self.mapping.target
        cdef int i, v, kind, back
        self.more_edges = self.more_nodes = 0
        self.next_arc = -1
        for i in range(2):
            self.regions[i].size = 0
        memset(self.regions[0].holds, 0, graph.node_count)
        memset(self.regions[1].holds, 0, target.node_count)
        memset(self.slots, 0, self.slot_start[graph.kind_count] * sizeof(int))
        memset(self.gain, 0, graph.kind_count * sizeof(int))
        memset(self.supply, 0, graph.kind_count * sizeof(int))
        memset(self.label_tally, 0, graph.label_count * sizeof(int))
        for i in range(self.fragment.node_count):
            self.assess_border(self.fragment.nodes[i])
        if not self.connected or not self.fragment.node_count:
            for v in range(graph.node_count):
                if self.mapping.node_image[v] < 0:
                    enter(&self.regions[0], v)
            for v in range(target.node_count):
                if self.mapping.node_owner[v] < 0:
                    enter(&self.regions[1], v)
        self.fill_slots()
        self.empty_slots()
        for kind in range(graph.kind_count):
            back = self.reverse[kind]
            if back < 0:
                self.more_edges += min(self.gain[kind], self.quota[kind])
            elif back == kind:
                self.more_edges += min(self.gain[kind], self.quota[kind]) // 2
            elif back > kind:
                self.more_edges += min(self.gain[kind], self.gain[back], self.quota[kind])
        if self.connected and self.fragment.node_count:
            self.more_nodes = min(self.more_nodes, self.more_edges)
        elif self.next_arc < 0:
            self.choose_seed()

    cdef void assess_border(self, int node) noexcept nogil:
        """Count the undecided edges at a mapped node, and enter the nodes that they lead to."""
        cdef const View* graph = self.fragment.graph
        cdef const Mapping* mapping = self.mapping
        cdef const View* target = mapping.target
        cdef int image = mapping.node_image[node]
        cdef int arc, other, kind, head
        cdef bint has_tally = False
        for arc in range(graph.start[node], graph.start[node + 1]):
            if self.is_barred[graph.edge[arc]] or mapping.edge_image[graph.edge[arc]] >= 0:
                continue
            head = graph.head[arc]
            if mapping.node_image[head] >= 0:
                if head >= node and not self.is_closed:
                    for other in range(target.start[image], target.start[image + 1]):
                        if may_map(graph, mapping, arc, other):
                            self.more_edges += 1
                            self.consider(arc, 0)
                            break
                continue
            if not has_tally:
                has_tally = True
                for other in range(target.start[image], target.start[image + 1]):
                    self.other_tally[target.kind[other]] += mapping.node_owner[target.head[other]] < 0
            kind = graph.kind[arc]
            if self.other_tally[kind]:
                self.own_tally[kind] += 1
                self.more_edges += self.own_tally[kind] <= self.other_tally[kind]
                enter(&self.regions[0], head)
                if degree(graph, head) == 1:
                    self.consider(arc, LEAF_COST)
                else:
                    self.consider(arc, <double>self.other_tally[kind] / degree(graph, head))
        if has_tally:
            for other in range(target.start[image], target.start[image + 1]):
                if self.own_tally[target.kind[other]] and mapping.node_owner[target.head[other]] < 0:
                    enter(&self.regions[1], target.head[other])
            clear_tally(graph, node, self.own_tally)
            clear_tally(target, image, self.other_tally)

    cdef void fill_slots(self) noexcept nogil:
        """Spread the first region, and count its arcs and labels."""
        cdef const View* graph = self.fragment.graph
        cdef Region* region = &self.regions[0]
        cdef int v, arc, kind, done = 0
        while done < region.size:
            v = region.nodes[done]
            done += 1
            self.label_tally[graph.label[v]] += 1
            for arc in range(graph.start[v], graph.start[v + 1]):
                if not self.is_barred[graph.edge[arc]] and self.mapping.node_image[graph.head[arc]] < 0:
                    kind = graph.kind[arc]
                    self.slots[self.slot_start[kind] + self.own_tally[kind]] += 1
                    self.own_tally[kind] += 1
                    self.supply[kind] += 1
                    enter(region, graph.head[arc])
            clear_tally(graph, v, self.own_tally)

    cdef void empty_slots(self) noexcept nogil:
        """Spread the second region along kinds that the first has, and count what finds a counterpart."""
        cdef const View* target = self.mapping.target
        cdef Region* region = &self.regions[1]
        cdef int w, arc, kind, slot, done = 0
        while done < region.size:
            w = region.nodes[done]
            done += 1
            if self.label_tally[target.label[w]]:
                self.label_tally[target.label[w]] -= 1
                self.more_nodes += 1
            for arc in range(target.start[w], target.start[w + 1]):
                kind = target.kind[arc]
                if self.supply[kind] and self.mapping.node_owner[target.head[arc]] < 0:
                    slot = self.slot_start[kind] + self.other_tally[kind]
                    self.other_tally[kind] += 1
                    if slot < self.slot_start[kind + 1] and self.slots[slot]:
                        self.slots[slot] -= 1
                        self.gain[kind] += 1
                    enter(region, target.head[arc])
            clear_tally(target, w, self.other_tally)

    cdef void choose_seed(self) noexcept nogil:
        """To begin a new piece: an edge of a rare kind between nodes with many edges."""
        cdef const View* graph = self.fragment.graph
        cdef int edge, arc, tail, head
        for edge in range(graph.edge_count):
            arc = graph.arc_of_edge[edge]
            tail = graph.tail[arc]
            head = graph.head[arc]
            if self.is_barred[edge] or self.mapping.node_image[tail] >= 0 or self.mapping.node_image[head] >= 0:
                continue
            if self.gain[graph.kind[arc]]:
                self.consider(arc, self.gain[graph.kind[arc]] / (<double>degree(graph, tail) * degree(graph, head)))

    cdef inline void consider(self, int arc, double cost) noexcept nogil:
        if self.next_arc < 0 or cost < self.next_cost:
            self.next_arc = arc
            self.next_cost = cost


cdef inline void enter(Region* region, int node) noexcept nogil:
    if not region.holds[node]:
        region.holds[node] = True
        region.nodes[region.size] = node
        region.size += 1


cdef inline void clear_tally(const View* graph, int node, int* tally) noexcept nogil:
    cdef int arc
    for arc in range(graph.start[node], graph.start[node + 1]):
        tally[graph.kind[arc]] = 0
