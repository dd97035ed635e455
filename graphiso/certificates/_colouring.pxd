from libc.stdint cimport int64_t


cdef struct Vertex:
    int colour
    int place  # in `order`
    int count  # of arcs from the splitter; 0 between splitters
    int first  # its arcs to present vertices are those from `first` up to `last`
    int last
    int nesting  # it is present if this is the colouring's own

cdef struct Colour:
    int start  # its vertices are order[start:start + size]
    int size
    int parent  # the colour that it was cut from
    int marked  # so many of its last vertices are about to be cut off; 0 between cuts
    int surplus  # of those, how many more are in the second graph than in the first
    bint is_waiting


cdef class Chains:
    cdef int[::1] latest  # per key, the item added last, or -1
    cdef int[::1] earlier  # per item, the one added before it under that key, or -1
    cdef int[::1] keys  # those in use
    cdef int key_count

    cdef int add(self, int key, int item) except -1
    cdef int take(self) except -2


cdef class Queue:
    cdef int[::1] items
    cdef int head, tail


cdef class Colouring:
    cdef Vertex[::1] vertices
    cdef Colour[::1] colours
    cdef int[::1] order
    cdef int[::1] heads  # per arc
    cdef int[::1] relations
    cdef int[::1] present
    cdef int nesting  # how many restrictions are in force
    cdef readonly int colour_count
    cdef readonly bint is_balanced

    cdef Queue pairs, larger  # the colours that wait to be splitters
    cdef Chains by_count, by_relation
    cdef int[::1] touched  # the vertices with a count
    cdef int touched_count
    cdef int[::1] cutting  # the colours with marked vertices
    cdef int cutting_count
    cdef object monitor
    cdef int64_t work

    cdef int pair(self, int v, int w) except -1
    cdef int separate(self, values) except -1
    cdef int undo(self, int colour_count) except -1
    cdef tuple restrict(self, list kept)
    cdef int widen(self, tuple before) except -1
    cdef list members(self, int colour, int side)
    cdef int spend(self, int64_t work) except -1

    cdef int refine(self) except -1
    cdef int split_by(self, Colour splitter) except -1
    cdef int touch(self, int v) except -1
    cdef int split_by_count(self) except -1
    cdef int mark(self, int v) except -1
    cdef int cut_marked(self) except -1
    cdef int enqueue(self, int colour) except -1
    cdef int dequeue(self) except -2


cdef int[::1] filled(Py_ssize_t size, int value)
