from graphiso.search._clock cimport Clock
from graphiso.subgraphs.common._arcs cimport Owner, View


cdef struct Mapping:
    # From the first graph to `target`. All four arrays have -1 for what is not mapped.
    const View* target
    int* node_image
    int* node_owner
    int* edge_image
    int* edge_owner


cdef struct Fragment:
    # The shared part of the first graph, in the order in which it grew.
    const View* graph
    int* nodes
    int node_count
    int* arcs  # one for each edge; its tail was mapped before it, unless it began a new piece
    int edge_count


cdef class Witnesses(Owner):
    cdef list graphs
    cdef Clock clock
    cdef int count
    cdef Mapping* mappings
    cdef int* order  # the graph that refused last is asked first
    cdef Mapping trial
    cdef int* plan
    cdef int* cursor
    cdef int* new_ends
    cdef int* queue
    cdef int* degree_within
    cdef char* is_waiting

    cdef int follow(self, const Fragment* fragment) except -1 nogil
    cdef void retreat(self, const Fragment* fragment, int node_count, int edge_count) noexcept nogil
    cdef bint extend(self, const Fragment* fragment, Mapping* mapping) noexcept nogil
    cdef void make_plan(self, const Fragment* fragment) noexcept nogil
    cdef int embed(self, const Fragment* fragment, Mapping* mapping) except -1 nogil


cdef int prepare_mapping(Mapping* mapping, const View* graph, int node_count, int edge_count, Owner owner) except -1


cdef inline bint may_map(const View* graph, const Mapping* mapping, int arc, int image) noexcept nogil:
    """Whether the arc can go to `image`, given where its ends have gone."""
    cdef const View* target = mapping.target
    if graph.kind[arc] != target.kind[image] or mapping.edge_owner[target.edge[image]] >= 0:
        return False
    if not may_pair(mapping, graph.head[arc], target.head[image]):
        return False
    return may_pair(mapping, graph.tail[arc], target.tail[image])


cdef inline bint may_pair(const Mapping* mapping, int node, int image) noexcept nogil:
    return mapping.node_image[node] == image or (mapping.node_image[node] < 0 and mapping.node_owner[image] < 0)


cdef inline void image_range(const View* graph, const Mapping* mapping, int arc, int* begin, int* end) noexcept nogil:
    """The arcs of the target among which the arc's image must be."""
    cdef int tail = mapping.node_image[graph.tail[arc]]
    begin[0] = 0 if tail < 0 else mapping.target.start[tail]
    end[0] = mapping.target.start[mapping.target.node_count if tail < 0 else tail + 1]


cdef inline void map_arc(const View* graph, Mapping* mapping, int arc, int image) noexcept nogil:
    cdef const View* target = mapping.target
    mapping.edge_image[graph.edge[arc]] = target.edge[image]
    mapping.edge_owner[target.edge[image]] = graph.edge[arc]
    mapping.node_image[graph.tail[arc]] = target.tail[image]
    mapping.node_owner[target.tail[image]] = graph.tail[arc]
    mapping.node_image[graph.head[arc]] = target.head[image]
    mapping.node_owner[target.head[image]] = graph.head[arc]


cdef inline void unmap(int* image, int* owner, int item) noexcept nogil:
    if image[item] >= 0:
        owner[image[item]] = -1
        image[item] = -1


cdef inline void unmap_beyond(const Fragment* fragment, Mapping* mapping, int nodes, int edges) noexcept nogil:
    """Keep just so many of the fragment's first nodes and edges."""
    cdef int i
    for i in range(nodes, fragment.node_count):
        unmap(mapping.node_image, mapping.node_owner, fragment.nodes[i])
    for i in range(edges, fragment.edge_count):
        unmap(mapping.edge_image, mapping.edge_owner, fragment.graph.edge[fragment.arcs[i]])
