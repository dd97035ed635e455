"""Splits DOT into tokens, as Graphviz does."""

import re

from graphiso.formats._columns cimport END, character, is_digit

cdef dict KEYWORDS = {
    "strict": STRICT, "graph": GRAPH, "digraph": DIGRAPH, "subgraph": SUBGRAPH, "node": NODE, "edge": EDGE
}
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_ESCAPES = {'\\"': '"', "\\\n": ""}  # any other stays as it is, even a doubled backslash


def _unescaped(escape):
    return _ESCAPES.get(escape[0], escape[0])


cdef inline bint is_letter(Py_UCS4 letter) noexcept:
    return u"a" <= letter <= u"z" or u"A" <= letter <= u"Z" or letter == u"_" or 128 <= <int>letter < END


cdef class Tokens:
    def __init__(self, source):
        self.source = source
        self.text = source.text()
        self.advance()

    cdef bint accept(self, int kind) except -1:
        if self.kind != kind:
            return False
        self.advance()
        return True

    cdef str name(self):
        """Take a name, or several that "+" joins."""
        cdef str name = self.word
        if not self.accept(NAME):
            raise self.unexpected("a name")
        if self.kind != c"+":
            return name
        parts = [name]
        while self.accept(c"+"):
            parts.append(self.word)
            if not self.accept(NAME):
                raise self.unexpected("a name")
        return "".join(parts)

    cdef Py_ssize_t line(self) except -1:
        return self.text.count("\n", 0, self.start) + 1

    cdef object unexpected(self, str wanted):
        found = "the end of the file" if self.kind == FINISHED else self.text[self.start:self.at][:20]
        return self.source.error(f"DOT needs {wanted} here, not {found}", self.line())

    cdef object not_dot(self):
        found = self.text[self.start:self.start + 20]
        return self.source.error(f"this is not DOT, or it is cut off, at: {found}", self.line())

    cdef int advance(self) except -1:
        self.skip_blanks()
        self.start = self.at
        self.kind = NAME
        cdef Py_UCS4 first = character(self.text, self.at), second = character(self.text, self.at + 1)
        if first == END:
            self.kind = FINISHED
        elif first in u"{}[];,=:+":
            self.kind = <int>first
            self.at += 1
        elif first == u"-" and second in u"->":
            self.kind = LINE if second == u"-" else ARROW
            self.at += 2
        elif first == u'"':
            self.scan_quoted()
        elif first == u"<":
            self.scan_html()
        elif is_letter(first):
            self.scan_word()
        else:
            self.scan_numeral()
        return 0

    cdef int skip_blanks(self) except -1:
        cdef str text = self.text
        cdef Py_UCS4 letter
        cdef Py_ssize_t end
        while True:
            letter = character(text, self.at)
            if letter in u" \t\n\r\f\v\ufeff":
                self.at += 1
            elif letter == u"#" or (letter == u"/" and character(text, self.at + 1) == u"/"):
                end = text.find("\n", self.at)
                self.at = len(text) if end < 0 else end
            elif letter == u"/" and character(text, self.at + 1) == u"*":
                end = text.find("*/", self.at + 2)
                if end < 0:
                    return 0  # and no token starts so
                self.at = end + 2
            else:
                return 0

    cdef int scan_word(self) except -1:
        cdef Py_UCS4 letter
        while is_letter(letter := character(self.text, self.at)) or is_digit(letter):
            self.at += 1
        self.word = self.text[self.start:self.at]
        if 4 <= len(self.word) <= 8 and self.word[0] in u"sgdneSGDNE":  # as the keywords are
            self.kind = KEYWORDS.get(self.word.lower(), NAME)
        return 0

    cdef int scan_numeral(self) except -1:
        cdef bint has_digit = False, has_point = False
        cdef Py_UCS4 letter
        self.at += self.text[self.at] == u"-"
        while is_digit(letter := character(self.text, self.at)) or (letter == u"." and not has_point):
            has_point |= letter == u"."
            has_digit |= letter != u"."
            self.at += 1
        if not has_digit:
            raise self.not_dot()
        if letter == u"." or is_letter(letter):
            self.source.note("a name such as 2a or 1e5 lacks quotation marks, so it is two names, as in Graphviz")
        self.word = self.text[self.start:self.at]
        return 0

    cdef int scan_quoted(self) except -1:
        cdef Py_ssize_t end = self.start + 1
        cdef bint has_escape = False
        cdef Py_UCS4 letter
        while (letter := character(self.text, end)) != u'"':
            if letter == END:
                raise self.not_dot()
            has_escape |= letter == u"\\"
            end += 2 if letter == u"\\" else 1
        self.at = end + 1
        self.word = self.text[self.start + 1:end]
        if has_escape:
            self.word = _ESCAPE.sub(_unescaped, self.word)
        return 0

    cdef int scan_html(self) except -1:
        cdef Py_ssize_t depth = 1
        cdef Py_UCS4 letter
        self.at += 1
        while depth:
            letter = character(self.text, self.at)
            if letter == END:
                raise self.source.error("the file is cut off: an HTML label is never closed", self.line())
            depth += (letter == u"<") - (letter == u">")
            self.at += 1
        self.word = self.text[self.start + 1:self.at - 1]
        return 0
