"""For the rule that some edges may be shared only in whole cycles: which of a set of edges lie on one."""

cimport cython

from graphiso.subgraphs.common._arcs cimport Arcs


@cython.final
cdef class Cycles(Owner):
    def __init__(self, Arcs graph, is_cyclic):
        self.graph = &graph.view
        self.is_cyclic = self.copied(is_cyclic)
        self.is_present = <char*>self.allocate(graph.view.edge_count, sizeof(char))
        self.depth = self.filled(graph.view.node_count, 0)
        self.highest = self.filled(graph.view.node_count, 0)
        self.cursor = self.filled(graph.view.node_count, 0)
        self.path = self.filled(graph.view.node_count + 1, 0)

    cdef void drop_bridges(self) noexcept nogil:
        """By Tarjan's depth-first search. `path` holds the arc by which each level was entered."""
        cdef const View* graph = self.graph
        cdef int root, v, w, arc, edge, level
        for v in range(graph.node_count):
            self.depth[v] = 0
            self.cursor[v] = graph.start[v]
        for root in range(graph.node_count):
            if self.depth[root]:
                continue
            v = root
            level = self.depth[v] = self.highest[v] = 1
            while level > 1 or self.cursor[v] < graph.start[v + 1]:
                arc = self.cursor[v]
                if arc == graph.start[v + 1]:
                    w = graph.tail[self.path[level]]
                    if self.highest[v] == level:
                        self.is_present[graph.edge[self.path[level]]] = False
                    self.highest[w] = min(self.highest[w], self.highest[v])
                    v = w
                    level -= 1
                    continue
                self.cursor[v] += 1
                edge = graph.edge[arc]
                if not self.is_present[edge] or (level > 1 and edge == graph.edge[self.path[level]]):
                    continue
                w = graph.head[arc]
                if self.depth[w]:
                    self.highest[v] = min(self.highest[v], self.depth[w])
                else:
                    v = w
                    level += 1
                    self.depth[v] = self.highest[v] = level
                    self.path[level] = arc
