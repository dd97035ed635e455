cdef enum:  # kinds of token; a mark such as "{" is its own character's code
    FINISHED = 256
    NAME
    LINE  # --
    ARROW  # ->
    STRICT
    GRAPH
    DIGRAPH
    SUBGRAPH
    NODE
    EDGE

cdef class Tokens:
    cdef object source
    cdef str text
    cdef int kind  # of the next token, which is text[start:at]
    cdef str word  # what it stands for, if it is a name
    cdef Py_ssize_t start, at
    cdef int advance(self) except -1
    cdef bint accept(self, int kind) except -1
    cdef str name(self)
    cdef Py_ssize_t line(self) except -1
    cdef object unexpected(self, str wanted)
    cdef int skip_blanks(self) except -1
    cdef int scan_word(self) except -1
    cdef int scan_numeral(self) except -1
    cdef int scan_quoted(self) except -1
    cdef int scan_html(self) except -1
    cdef object not_dot(self)
