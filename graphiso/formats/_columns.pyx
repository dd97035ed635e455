"""What the parsers of GML, Pajek and DOT share: values from text, and columns of them within the memory limit."""

from cpython.conversion cimport PyOS_string_to_double

from graphiso.formats.source import BYTES_PER_CELL
from graphiso.formats.values import number_or_text

cdef enum:
    INTEGER_DIGITS = 18  # always fit 64 bits
    DECIMAL_SIZE = 40  # characters: more than a double is ever printed with

cdef double CELL_BYTES = BYTES_PER_CELL
cdef double GRANT_STEP = 1.125  # ask for this much more than is needed, so as to ask rarely


cdef object number_or_text_at(str text, Py_ssize_t start, Py_ssize_t end):
    """`number_or_text(text[start:end])`, with short cuts for plain integers, decimals and words."""
    cdef char[DECIMAL_SIZE + 1] spelled
    cdef Py_ssize_t at, digits = 0, points = 0
    cdef long long whole = 0
    cdef Py_UCS4 letter
    if end - start > 1 and text[start].isalpha() and text[start + 1] not in u"nNaA":  # neither inf nor nan
        return text[start:end]
    if end - start > DECIMAL_SIZE:
        return number_or_text(text[start:end])
    for at in range(start, end):
        letter = text[at]
        if is_digit(letter):
            digits += 1
            if digits <= INTEGER_DIGITS:
                whole = 10 * whole + (<int>letter - c"0")
        elif letter == u".":
            points += 1
        elif letter != u"-" or at > start:
            return number_or_text(text[start:end])
        spelled[at - start] = <char>letter
    if digits and points == 1:
        spelled[end - start] = 0
        return PyOS_string_to_double(spelled, NULL, NULL)
    if 0 < digits <= INTEGER_DIGITS and not points:
        return -whole if text[start] == u"-" else whole
    return number_or_text(text[start:end])


cdef class Allowance:
    """A running total of memory that a short text can ask for, refused before it is allocated."""

    def __init__(self, source, str what):
        self.source = source
        self.what = what

    cdef int spend(self, double amount) except -1:
        self.spent += amount
        if self.spent > self.granted:
            self.granted = self.spent * GRANT_STEP
            self.source.limit_memory(int(self.granted), self.what)
        return 0


cdef class Columns:
    """The attributes of the nodes or of the edges, filled one cell at a time."""

    def __init__(self, source):
        self.lists = {}
        self.allowance = Allowance(source, "its attributes")

    cdef list reaching(self, str name, Py_ssize_t row):
        """The column, with a cell for each row before `row` at least."""
        cdef list column = self.lists.get(name)
        if column is None:
            column = self.lists[name] = []
        if len(column) < row:
            self.allowance.spend(CELL_BYTES * (row - len(column)))
            column.extend([None] * (row - len(column)))
        return column

    cdef int put(self, str name, Py_ssize_t row, object value) except -1:
        cdef list column = self.reaching(name, row)
        self.allowance.spend(CELL_BYTES)  # also for a cell written again, which bounds the time too
        if len(column) == row:
            column.append(value)
        else:
            column[row] = value
        return 0

    cdef int put_all(self, dict values, Py_ssize_t row) except -1:
        for name, value in values.items():
            self.put(name, row, value)
        return 0

    cdef dict finished(self, Py_ssize_t length):
        return {name: self.reaching(name, length) for name in self.lists}
