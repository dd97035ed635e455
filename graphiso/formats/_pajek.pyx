"""Parses the lines under each of Pajek's headings, from the text straight to columns."""

from array import array

from graphiso.formats._columns cimport END, Columns, character, is_digit, number_or_text_at

from graphiso.formats.entities import without_entities

cdef enum:
    NUMBER_DIGITS = 18  # always fit 64 bits


cdef class Scanner:
    """Walks the text a line and a word at a time. The current word is text[start:at]."""

    cdef object source
    cdef str text
    cdef readonly Py_ssize_t line
    cdef Py_ssize_t start, at, line_end
    cdef Py_ssize_t quotes  # from `at` to the end of the line
    cdef bint is_quoted  # the current word

    def __init__(self, source):
        self.source = source
        self.text = source.text()
        self.line_end = -1

    def heading(self):
        """The words of the heading at which `next_line` has stopped, or None at the end of the file."""
        if self.at >= len(self.text):
            return None
        words = []
        while self.next_word():
            words.append(self.word())
        return words

    def skip_lines(self):
        """Move to the next heading, and return how many lines that passes."""
        cdef Py_ssize_t count = 0
        while self.next_line():
            count += 1
        return count

    cdef bint next_line(self) except -1:
        """Move to the next line that is neither blank nor a comment. False at a heading and at the end."""
        cdef str text = self.text
        cdef Py_ssize_t end
        cdef Py_UCS4 letter
        while self.line_end < len(text):
            self.at = end = self.line_end + 1
            self.line += 1
            self.quotes = 0
            while (letter := character(text, end)) != u"\n" and letter != END:
                self.quotes += letter == u'"'
                end += 1
            self.line_end = end
            if self.skip_blanks() and text[self.at] not in u"%#\x1a":  # the last ends a DOS file
                return text[self.at] != u"*"
        self.at = len(text)
        return False

    cdef inline bint skip_blanks(self) except -1:
        """Whether the line has another word."""
        while self.at < self.line_end and self.text[self.at].isspace():
            self.at += 1
        return self.at < self.line_end

    cdef bint next_word(self) except -1:
        """False, with an empty word, at the end of the line."""
        cdef bint found = self.skip_blanks()
        self.start = self.at
        self.is_quoted = found and self.text[self.at] == u'"' and self.quotes > 1
        if self.is_quoted:
            self.skip_quoted()
            return True
        while self.at < self.line_end and not self.text[self.at].isspace():
            self.quotes -= self.text[self.at] == u'"'
            self.at += 1
        return found

    cdef int skip_quoted(self) except -1:
        """NetworkX leaves quotation marks within a label as they are. So the closing one is the first that ends a
        word and leaves the others in pairs, or that a coordinate follows; failing that, the last."""
        self.at += 1
        self.quotes -= 1
        while self.quotes:
            self.at += 1
            if self.text[self.at - 1] != u'"':
                continue
            self.quotes -= 1
            if not self.quotes or not self.text[self.at].isspace():
                continue
            if self.quotes % 2 == 0 or is_digit(self.text[self.at + 1]):
                break
        return 0

    cdef inline str word(self):
        return self.text[self.start:self.at]

    cdef str label(self):
        cdef str label = self.text[self.start + self.is_quoted:self.at - self.is_quoted]
        return without_entities(label, named=False) if "&#" in label else label

    cdef object number(self):
        """The current word's value, or None if it is no number."""
        if self.is_quoted or self.start == self.at:
            return None
        value = number_or_text_at(self.text, self.start, self.at)
        return None if isinstance(value, str) else value

    cdef Py_ssize_t node(self, Py_ssize_t count) except -1:
        """The index of the node that the current word numbers."""
        cdef long long number = 0
        cdef Py_ssize_t at = self.start
        while at < self.at and at - self.start < NUMBER_DIGITS and is_digit(self.text[at]):
            number = 10 * number + (<int>self.text[at] - c"0")
            at += 1
        if at == self.at and 1 <= number <= count:
            return number - 1
        return self.source.node_index(self.word(), count, self.line, first=1)  # which says what is wrong


cdef class Network:
    """Each method reads the lines up to the next heading."""

    cdef Scanner scanner
    cdef readonly Py_ssize_t size
    cdef int[::1] buffer  # tail, head, tail, ...; longer than needed
    cdef readonly Py_ssize_t edge_count
    cdef list weights
    cdef Columns node_columns, edge_columns

    def __init__(self, Scanner scanner, Py_ssize_t size):
        self.scanner = scanner
        self.size = size
        self.buffer = array("i", [0, 0])
        self.weights = []
        self.node_columns = Columns(scanner.source)
        self.edge_columns = Columns(scanner.source)

    def ends(self):
        return self.buffer.base[:2 * self.edge_count]

    def node_attrs(self):
        return self.node_columns.finished(self.size)

    def edge_attrs(self):
        weights = {"weight": self.weights} if self.edge_count else {}
        return weights | self.edge_columns.finished(self.edge_count)

    def read_vertices(self):
        """A number, a label, up to three coordinates, and drawing options."""
        cdef Scanner scanner = self.scanner
        cdef Py_ssize_t node, highest = -1
        while scanner.next_line():
            scanner.next_word()
            node = scanner.node(self.size)
            if not scanner.next_word():
                continue
            if node > highest:
                highest = node
            elif self.node_columns.reaching("label", node + 1)[node] is not None:
                scanner.source.note("some nodes have two lines under *Vertices; the later values count")
            self.node_columns.put("label", node, scanner.label())
            scanner.next_word()
            for axis in ("x", "y", "z"):
                if (coordinate := scanner.number()) is None:
                    break
                self.node_columns.put(axis, node, coordinate)
                scanner.next_word()
            self.read_options(self.node_columns, node, False)

    def read_edges(self, relation):
        """Perhaps a relation and a colon, then two ends, perhaps a weight, and drawing options."""
        cdef Scanner scanner = self.scanner
        cdef Py_ssize_t tail, head
        while scanner.next_line():
            scanner.next_word()
            own_relation = relation
            if scanner.text[scanner.at - 1] == u":":
                own_relation = number_or_text_at(scanner.text, scanner.start, scanner.at - 1)
                scanner.next_word()
            tail = scanner.node(self.size)
            scanner.next_word()
            head = scanner.node(self.size)
            if not scanner.next_word():
                self.add_edge(tail, head, None, own_relation)
                continue
            weight = scanner.number()
            if weight is None and scanner.text[scanner.start] in u"0123456789+-.":
                weight = scanner.word()  # such as 1,5: no option starts so, and the default would be wrong
            if weight is not None:
                scanner.next_word()
            self.add_edge(tail, head, weight, own_relation)
            self.read_options(self.edge_columns, self.edge_count - 1, True)

    def read_lists(self, relation):
        """A node, then its neighbours. Pajek ignores their signs."""
        cdef Scanner scanner = self.scanner
        cdef Py_ssize_t tail
        while scanner.next_line():
            scanner.next_word()
            tail = scanner.node(self.size)
            while scanner.next_word():
                scanner.start += scanner.text[scanner.start] == u"-"
                self.add_edge(tail, scanner.node(self.size), None, relation)

    def read_matrix(self, relation, Py_ssize_t height, Py_ssize_t width):
        """The rows are the first nodes, and the columns the last."""
        cdef Scanner scanner = self.scanner
        cdef long long cells = 0, needed = <long long>height * width
        while scanner.next_line():
            while scanner.next_word():
                weight = scanner.number()
                if weight is None or cells >= needed:
                    cause = f'"{scanner.word()[:20]}" does not fit a matrix of {height} x {width} numbers'
                    raise scanner.source.error(cause, scanner.line)
                if weight:
                    self.add_edge(cells // width, self.size - width + cells % width, weight, relation)
                cells += 1
        if cells < needed:
            raise scanner.source.error(f"its matrix has {cells:,} of {height} x {width} entries")

    cdef int read_options(self, Columns columns, Py_ssize_t row, bint find_label) except -1:
        """The current word and the rest of the line stay one text. An edge's label is among them."""
        cdef Scanner scanner = self.scanner
        if scanner.start == scanner.at:
            return 0
        cdef str word = scanner.word()
        cdef list words = [word]
        while scanner.next_word():
            if find_label and (word == "l" or word == "label"):  # the second is NetworkX's
                columns.put("label", row, scanner.label())
                find_label = False
            word = scanner.word()
            words.append(word)
        return columns.put("style", row, " ".join(words))

    cdef int add_edge(self, Py_ssize_t tail, Py_ssize_t head, weight, relation) except -1:
        if 2 * self.edge_count == self.buffer.shape[0]:
            self.buffer = self.buffer.base * 2
        self.buffer[2 * self.edge_count] = tail
        self.buffer[2 * self.edge_count + 1] = head
        self.weights.append(1 if weight is None else weight)
        if relation is not None:
            self.edge_columns.put("relation", self.edge_count, relation)
        self.edge_count += 1
        return 0
