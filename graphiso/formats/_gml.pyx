"""Parses GML in one pass, from the text straight to columns."""

import re

from graphiso.formats._columns cimport END, Allowance, Columns, character, number_or_text_at

from graphiso.formats.entities import without_entities
from graphiso.formats.values import boolean

_KEY = re.compile(r"[^\W\d][\w.:-]*")
cdef str LIST_MARK = "_networkx_list_start"  # NetworkX puts this before a list of one value
cdef object LIST = object()  # in place of a value: a list has been opened


cdef class Listing:
    """One graph as the file lists it. Places are offsets in the text."""

    cdef readonly bint directed
    cdef readonly bint says_direction
    cdef readonly list ids, node_places, ends, edge_places
    cdef readonly dict directions  # of the edges that state their own
    cdef readonly dict node_attrs, edge_attrs

    def __init__(self):
        self.ids = []
        self.node_places = []
        self.ends = []
        self.edge_places = []
        self.directions = {}


cdef class Parser:
    cdef object source
    cdef str text
    cdef Py_ssize_t at, max_depth
    cdef dict keys  # those that were found well-formed
    cdef dict repeats  # in the current node or edge: all values of each name that came more than once
    cdef Allowance names

    def __init__(self, source):
        self.source = source
        self.text = source.text()
        self.max_depth = min(source.options.limits.max_depth, len(self.text) + 1)
        self.keys = {}
        self.repeats = {}
        self.names = Allowance(source, "the names of its nested attributes")

    def error(self, str cause, Py_ssize_t place):
        return self.source.error(cause, self.text.count("\n", 0, place) + 1)

    def next_graph(self):
        """The next graph's `Listing`, or None at the end of the file."""
        while (key := self.key(0)) is not None:
            if self.value(key, 0) is not LIST:
                continue
            if key.lower() == "graph":
                return self.graph()
            if key == "node" or key == "edge":
                raise self.error(f'this {key} stands outside the graph; is there a "]" too many?', self.at)
            self.skip_list(1)
        return None

    cdef Listing graph(self):
        cdef Listing listing = Listing()
        cdef Columns node_attrs = Columns(self.source), edge_attrs = Columns(self.source)
        cdef str key
        while (key := self.key(1)) is not None:
            value = self.value(key, 1)
            if key == "edge":
                self.edge(listing, edge_attrs, value)
            elif key == "node":
                self.node(listing, node_attrs, value)
            elif key == "directed":
                listing.directed |= self.flag(value)
                listing.says_direction = True
            elif key.lower() in ("node", "edge", "directed"):
                raise self.error(f'GML spells "{key}" in lower case', self.at)
            elif value is LIST:
                self.skip_list(2)
        listing.node_attrs = node_attrs.finished(len(listing.ids))
        listing.edge_attrs = edge_attrs.finished(len(listing.edge_places))
        return listing

    cdef int node(self, Listing listing, Columns columns, opened) except -1:
        cdef Py_ssize_t place = self.at, row = len(listing.ids)
        cdef str key
        if opened is not LIST:
            raise self.error("a node must be a list in [ ]", place)
        name = None
        while (key := self.key(2)) is not None:
            value = self.value(key, 2)
            if key != "id":
                self.attribute(columns, row, key, value)
            elif name is None and value is not LIST:
                name = value
            else:
                raise self.error("this node needs one id", place)
        self.put_repeats(columns, row)
        listing.ids.append(name)
        listing.node_places.append(place)
        return 0

    cdef int edge(self, Listing listing, Columns columns, opened) except -1:
        cdef Py_ssize_t place = self.at, row = len(listing.edge_places), ends = 0
        cdef str key
        tail = head = LIST
        while opened is LIST and (key := self.key(2)) is not None:
            value = self.value(key, 2)
            if key == "source" and value is not LIST:
                tail = value
                ends += 1
            elif key == "target" and value is not LIST:
                head = value
                ends += 1
            elif key == "directed":
                listing.directions[row] = self.flag(value)
            else:
                self.attribute(columns, row, key, value)
        if ends != 2 or tail is LIST or head is LIST:
            raise self.error("this edge needs one source and one target", place)
        self.put_repeats(columns, row)
        listing.ends.append(tail)
        listing.ends.append(head)
        listing.edge_places.append(place)
        return 0

    cdef bint flag(self, value) except -1:
        try:
            return value == 1 if value in (0, 1) else bool(boolean(str(value)))
        except ValueError:
            raise self.error('"directed" must be 0 or 1', self.at) from None

    cdef int attribute(self, Columns columns, Py_ssize_t row, str key, value) except -1:
        """A nested list gives dotted names, as in graphics.fill."""
        if value is not LIST:
            return self.put(columns, row, key, value)
        cdef list prefixes = [key + "."]
        while prefixes:
            key = self.key(2 + len(prefixes))
            if key is None:
                prefixes.pop()
                continue
            value = self.value(key, 2 + len(prefixes))
            if value is LIST:
                self.note_if_member(key)
            key = prefixes[len(prefixes) - 1] + key
            self.names.spend(len(key))
            if value is LIST:
                prefixes.append(key + ".")
            else:
                self.put(columns, row, key, value)
        return 0

    cdef int put(self, Columns columns, Py_ssize_t row, str name, value) except -1:
        cdef list column = columns.reaching(name, row)
        if len(column) == row:
            column.append(value)
        else:
            self.repeats.setdefault(name, [column[row]]).append(value)
        return 0

    cdef int put_repeats(self, Columns columns, Py_ssize_t row) except -1:
        """A key that repeats gives a tuple."""
        if self.repeats:
            for name, values in self.repeats.items():
                columns.put(name, row, tuple(values[1:] if values[0] == LIST_MARK else values))
            self.repeats.clear()
        return 0

    cdef int skip_list(self, Py_ssize_t depth) except -1:
        cdef Py_ssize_t outside = depth - 1
        while depth > outside:
            key = self.key(depth)
            if key is None:
                depth -= 1
            elif self.value(key, depth) is LIST:
                self.note_if_member(key)
                depth += 1
        return 0

    cdef int note_if_member(self, str key) except -1:
        if key == "node" or key == "edge":
            self.source.note("only the nodes and edges right inside its graph count, not those in deeper lists")
        return 0

    cdef str key(self, Py_ssize_t depth):
        """The next key within `depth` lists, or None where the innermost list or the file ends."""
        cdef Py_UCS4 first = self.skip_blanks()
        cdef Py_ssize_t start = self.at
        if first == END and depth:
            raise self.error("the file is cut off: a list is still open", start)
        if first == END:
            return None
        self.at += 1
        if first == u"]" and depth:
            return None
        self.skip_word()
        cdef str key = self.text[start:self.at]
        cdef str known = self.keys.get(key)
        if known is not None:
            return known
        if not _KEY.fullmatch(key):
            raise self.error(f"this is not GML: a key should stand where there is {key[:20]}", start)
        self.keys[key] = key
        return key

    cdef object value(self, str key, Py_ssize_t depth):
        cdef Py_UCS4 first = self.skip_blanks()
        cdef Py_ssize_t start = self.at
        if first == END:
            raise self.error(f'the file is cut off: "{key}" has no value', start)
        if first == u"]":
            raise self.error(f'"{key}" has no value', start)
        if first == u'"':
            return self.quoted()
        if first == u"[":
            self.at += 1
            if depth + 2 > self.max_depth:  # the file itself is the first level
                self.source.limit("depth", depth + 2, self.text.count("\n", 0, start) + 1)
            return LIST
        self.skip_word()
        return number_or_text_at(self.text, start, self.at)

    cdef str quoted(self):
        cdef Py_ssize_t start = self.at + 1, end = start
        cdef bint has_entity = False
        cdef Py_UCS4 letter
        while (letter := character(self.text, end)) != u'"':
            if letter == END:
                raise self.error("the file is cut off: a quotation mark is never closed", start)
            has_entity |= letter == u"&"
            end += 1
        self.at = end + 1
        return without_entities(self.text[start:end]) if has_entity else self.text[start:end]

    cdef Py_UCS4 skip_blanks(self) except? 0:
        """Move past white space and comments, and return the character there."""
        cdef str text = self.text
        cdef Py_ssize_t at = self.at
        cdef bint in_comment = False
        cdef Py_UCS4 letter
        while (letter := character(text, at)) != END:
            if letter == u"\n":
                in_comment = False
            elif letter == u"#":
                in_comment = True
            elif not (in_comment or letter.isspace()):
                break
            at += 1
        self.at = at
        return letter

    cdef int skip_word(self) except -1:
        cdef str text = self.text
        cdef Py_ssize_t at = self.at
        cdef Py_UCS4 letter
        while (letter := character(text, at)) != END and letter not in u'[]"' and not letter.isspace():
            at += 1
        self.at = at
        return 0
