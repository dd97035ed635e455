"""Parses DOT's statements in one pass, from tokens straight to columns, with the meaning that Graphviz gives them."""

from libc.math cimport isfinite

from graphiso.formats._columns cimport Allowance, Columns, is_digit, number_or_text_at
from graphiso.formats._dot_tokens cimport (
    ARROW, DIGRAPH, EDGE, FINISHED, GRAPH, LINE, NAME, NODE, STRICT, SUBGRAPH, Tokens
)

cdef enum:
    MAX_DEPTH = 200  # subgraphs are parsed by recursion
    EDGE_BYTES = 64  # its ends in a list and in the graph's arrays, and its share of a comparison
    INDEXED_EDGE_BYTES = 256  # the same with what finds it again by its ends
    ENTRY_BYTES = 48  # of a dict

# Attributes whose spelling counts, and those that Graphviz computes with.
cdef frozenset TEXTS = frozenset(
    "label xlabel headlabel taillabel tooltip edgetooltip headtooltip tailtooltip labeltooltip "
    "id name key comment class group samehead sametail".split()
)
cdef frozenset NUMBERS = frozenset("weight len minlen penwidth width height fontsize arrowsize".split())


cdef object attribute_value(str name, str text):
    """DOT has only text. It becomes a number where that cannot make two different labels equal."""
    value = number_or_text_at(text, 0, len(text))
    if value is None or isinstance(value, str):
        return value if not text or name not in TEXTS else text
    if name in TEXTS:
        is_plain = isinstance(value, int) or (isfinite(value) and not value.is_integer())
        return value if is_plain and str(value) == text else text
    if len(text) > 1 and text[0] == u"0" and is_digit(text[1]) and name not in NUMBERS:
        return text  # a code, such as 007
    return value


cdef class Scope:
    """The graph or a subgraph. One with a name can be opened again, and keeps all this."""

    cdef Scope parent
    cdef dict named  # its subgraphs
    cdef dict members  # node indices as keys, with those of its subgraphs
    cdef dict own  # the defaults that it sets itself, for NODE and EDGE
    cdef dict in_force  # the same over those that it inherits; filled when first needed

    def __init__(self, Scope parent):
        self.parent = parent
        self.named = {}
        self.members = {}
        self.own = {}
        self.in_force = {}

    cdef dict defaults(self, int kind, Allowance allowance):
        cdef dict found = self.in_force.get(kind)
        if found is None:
            found = {} if self.parent is None else self.parent.defaults(kind, allowance)
            if kind in self.own:
                found = found | self.own[kind]
                allowance.spend(ENTRY_BYTES * len(found))
            self.in_force[kind] = found
        return found


cdef class Parser:
    """After `next_graph`, the public fields describe that graph."""

    cdef readonly bint directed
    cdef readonly dict index, node_attrs, edge_attrs
    cdef readonly list tails, heads

    cdef object source
    cdef Tokens tokens
    cdef bint strict
    cdef Columns node_columns, edge_columns
    cdef dict keyed  # edges by their ends and key
    cdef dict joined  # in a strict graph: edges by their ends
    cdef Allowance edge_allowance, scope_allowance

    def __init__(self, source):
        self.source = source
        self.tokens = Tokens(source)
        self.edge_allowance = Allowance(source, "the edges between its groups of nodes")
        self.scope_allowance = Allowance(source, "its subgraphs and defaults")

    def next_graph(self):
        cdef Tokens tokens = self.tokens
        if tokens.kind == FINISHED:
            return False
        self.strict = tokens.accept(STRICT)
        self.directed = tokens.accept(DIGRAPH)
        if not self.directed and not tokens.accept(GRAPH):
            raise tokens.unexpected('"graph" or "digraph"')
        if tokens.kind == NAME:
            tokens.name()
        self.index = {}
        self.tails = []
        self.heads = []
        self.keyed = {}
        self.joined = {}
        self.node_columns = Columns(self.source)
        self.edge_columns = Columns(self.source)
        self.block(Scope(None), 0)
        self.node_attrs = self.node_columns.finished(len(self.index))
        self.edge_attrs = self.edge_columns.finished(len(self.tails))
        return True

    cdef int block(self, Scope scope, int depth) except -1:
        cdef Tokens tokens = self.tokens
        cdef int kind
        if depth > self.source.options.limits.max_depth:
            self.source.limit("depth", depth, tokens.line())
        if depth > MAX_DEPTH:
            raise self.source.error(f"subgraphs cannot nest more than {MAX_DEPTH} deep", tokens.line())
        if not tokens.accept(c"{"):
            raise tokens.unexpected("a statement")
        scope.in_force.clear()  # what it inherits may have changed since it was last open
        while not tokens.accept(c"}"):
            kind = tokens.kind
            if tokens.accept(GRAPH):
                self.attributes()
            elif tokens.accept(NODE) or tokens.accept(EDGE):
                scope.own.setdefault(kind, {}).update(self.attributes())
                scope.in_force.pop(kind, None)
            elif not tokens.accept(c";"):
                self.statement(scope, depth)
        return 0

    cdef int statement(self, Scope scope, int depth) except -1:
        """Groups of nodes with edge marks between them, then attributes. A group is a list or a subgraph."""
        cdef Tokens tokens = self.tokens
        cdef list groups = [], listed
        cdef dict attrs
        cdef Py_ssize_t i
        while not groups or tokens.accept(ARROW if self.directed else LINE):
            if tokens.kind != NAME:
                groups.append(self.subgraph(scope, depth).members)
                continue
            name = tokens.name()
            if not groups and tokens.accept(c"="):  # an attribute of the graph
                tokens.name()
                return 0
            listed = [self.node(name, scope)]
            while tokens.accept(c","):
                listed.append(self.node(tokens.name(), scope))
            groups.append(listed)
        attrs = self.attributes()
        if len(groups) == 1 and isinstance(groups[0], list):
            for node in groups[0]:
                self.node_columns.put_all(attrs, node)
        for i in range(1, len(groups)):
            self.join(groups[i - 1], groups[i], scope, attrs)
        return 0

    cdef Scope subgraph(self, Scope parent, int depth):
        cdef Tokens tokens = self.tokens
        cdef str name = tokens.name() if tokens.accept(SUBGRAPH) and tokens.kind == NAME else None
        cdef Scope scope = Scope(parent)
        if name is not None:
            scope = parent.named.setdefault(name, scope)
            if name.startswith("cluster"):
                self.source.note("its clusters were flattened: all nodes and edges count, but not the grouping")
        if name is None or tokens.kind == c"{":  # older Graphviz lets the name stand alone
            self.block(scope, depth + 1)
        return scope

    cdef object node(self, str name, Scope scope):
        """The node's index. Only a new node takes the defaults."""
        while self.tokens.accept(c":"):
            self.tokens.name()
            self.source.note("edges join the nodes; their ports do not count")
        node = self.index.get(name)
        if node is None:
            node = self.index[name] = len(self.index)
            self.node_columns.put_all(scope.defaults(NODE, self.scope_allowance), node)
        while scope.parent is not None and node not in scope.members:
            self.scope_allowance.spend(ENTRY_BYTES)
            scope.members[node] = None
            scope = scope.parent
        return node

    cdef int join(self, tails, heads, Scope scope, dict attrs) except -1:
        cdef double count = <double>len(tails) * len(heads)
        if not count:
            return 0
        cdef str key = repr(attrs["key"]) if "key" in attrs else None
        if count > 1:
            self.source.limit("edges", len(self.tails) + int(count))
            self.edge_allowance.spend(count * (INDEXED_EDGE_BYTES if self.strict or key else EDGE_BYTES))
        cdef dict defaults = scope.defaults(EDGE, self.scope_allowance)
        for tail in tails:
            for head in heads:
                self.edge(tail, head, defaults, attrs, key)
        return 0

    cdef int edge(self, tail, head, dict defaults, dict attrs, str key) except -1:
        """A statement names an earlier edge by its ends and key, or in a strict graph by its ends alone."""
        cdef Py_ssize_t new = len(self.tails), edge = new
        if self.strict or key is not None:
            pair = (tail, head) if self.directed or tail <= head else (head, tail)
            if key is None:
                edge = self.joined.setdefault(pair, new)
            elif (pair, key) in self.keyed:
                edge = self.keyed[pair, key]
            elif self.strict and self.joined.setdefault(pair, new) != new:
                return 0  # a second edge, which a strict graph drops
            else:
                self.keyed[pair, key] = new
        if edge == new:
            self.tails.append(tail)
            self.heads.append(head)
            self.edge_columns.put_all(defaults, edge)
        return self.edge_columns.put_all(attrs, edge)

    cdef dict attributes(self):
        cdef Tokens tokens = self.tokens
        cdef dict attrs = {}
        while tokens.accept(c"["):
            while not tokens.accept(c"]"):
                name = tokens.name()
                attrs[name] = attribute_value(name, tokens.name()) if tokens.accept(c"=") else True
                if not tokens.accept(c","):
                    tokens.accept(c";")
        return attrs
