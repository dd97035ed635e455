"""Splits a regular edge list and numbers its names, without making a Python object for each word."""

from cpython.conversion cimport PyOS_string_to_double
from libc.stdint cimport uint64_t
from libc.string cimport memcmp

import numpy as np

cdef enum:
    SPACE = 32
    NEWLINE = 10
    TAB = 9

cdef struct Word:
    const unsigned char* start
    Py_ssize_t size


def scan_edges(bytes text, unsigned char separator, int width):
    """The distinct names, the index of each end in turn, and the numbers of a third column.

    None if any line is not just `width` plain cells: comments, quotes and gaps are the careful reader's.
    """
    cdef const unsigned char* at = text
    cdef const unsigned char* end = at + len(text)
    cdef Py_ssize_t count = 0, capacity = text.count(b"\n") + 1
    cdef Names names = Names(text)
    cdef Word word
    cdef int column
    pairs, weights = np.empty(2 * capacity, np.intc), []
    cdef int[::1] ends = pairs
    while at < end:
        at = skip_blanks(at, separator)
        if at[0] == NEWLINE or at == end:
            at += 1
            continue
        for column in range(width):
            word.start = at = skip_blanks(at, separator)
            while is_plain(at[0], separator):
                at += 1
            word.size = at - word.start
            while word.size and word.start[word.size - 1] == SPACE:
                word.size -= 1
            if not word.size or word.start[0] in b'#%{' or word.start[0] == word.start[1] == c'/':
                return None
            at = skip_blanks(at, separator)
            if separator != SPACE and column + 1 < width:
                if at[0] != separator:
                    return None
                at += 1
            if column < 2:
                ends[count] = names.number(word)
                count += 1
            elif not append_number(weights, word):
                return None
        if at < end and at[0] != NEWLINE:
            return None
    # Unicode has more kinds of space than this knows.
    for name in () if text.isascii() else names.ids:
        if name != name.strip() or (separator == SPACE and len(name.split()) > 1):
            return None
    return names.ids, pairs[:count], weights


cdef inline bint is_plain(unsigned char byte, unsigned char separator) noexcept:
    return byte >= SPACE and byte != separator and byte != c'"'


cdef inline const unsigned char* skip_blanks(const unsigned char* at, unsigned char separator) noexcept:
    while at[0] == SPACE or (at[0] == TAB and separator != TAB):
        at += 1
    return at


cdef bint append_number(list numbers, Word word) except -1:
    cdef Py_ssize_t i, digits = 0
    cdef char* stop
    for i in range(word.size):
        digits += c'0' <= word.start[i] <= c'9'
        if word.start[i] not in b"0123456789+-.eE":
            return False
    try:
        value = PyOS_string_to_double(<const char*>word.start, &stop, NULL)
    except ValueError:
        return False
    if stop != <const char*>word.start + word.size or word.size > 100:
        return False
    if digits == word.size > 1 and word.start[0] == c'0':  # such as 007, which makes the column text
        return False
    whole = digits + (word.start[0] in b"+-") == word.size
    numbers.append(int(word.start[:word.size]) if whole else value)
    return True


cdef class Names:
    """A hash table from words to their order of appearance. A word of up to seven bytes is its own key."""

    cdef bytes text
    cdef list ids
    cdef uint64_t[:, ::1] slots  # the key, and 1 + the number
    cdef Py_ssize_t[:, ::1] places  # per number: where its word first stood, and its size
    cdef uint64_t mask

    def __cinit__(self, bytes text):
        self.text, self.ids, self.mask = text, [], 1023
        self.slots, self.places = np.zeros((1024, 2), np.uint64), np.empty((512, 2), np.intp)

    cdef int number(self, Word word) except -1:
        cdef const unsigned char* text = self.text
        cdef uint64_t key = word.size
        cdef Py_ssize_t i, found
        for i in range(word.size):
            key = key << 8 | word.start[i] if word.size < 8 else (key ^ word.start[i]) * 0x100000001B3ULL | 1ULL << 63
        i = self.home(key)
        while self.slots[i, 1]:
            found = self.slots[i, 1] - 1
            if self.slots[i, 0] == key and (
                word.size < 8
                or self.places[found, 1] == word.size
                and memcmp(text + self.places[found, 0], word.start, word.size) == 0
            ):
                return found
            i = (i + 1) & self.mask
        found = len(self.ids)
        self.ids.append(word.start[:word.size].decode("utf-8"))
        self.slots[i, 0], self.slots[i, 1] = key, found + 1
        self.places[found, 0], self.places[found, 1] = word.start - text, word.size
        if found + 1 == self.places.shape[0]:
            self.grow()
        return found

    cdef inline Py_ssize_t home(self, uint64_t key) noexcept:
        return ((key ^ key >> 29) * 0x9E3779B97F4A7C15ULL >> 31) & self.mask

    cdef grow(self):
        cdef uint64_t[:, ::1] old = self.slots
        cdef Py_ssize_t i, place
        self.slots, self.mask = np.zeros((4 * old.shape[0], 2), np.uint64), 4 * old.shape[0] - 1
        self.places = np.resize(self.places, (2 * old.shape[0], 2))
        for i in range(old.shape[0]):
            if old[i, 1]:
                place = self.home(old[i, 0])
                while self.slots[place, 1]:
                    place = (place + 1) & self.mask
                self.slots[place, 0], self.slots[place, 1] = old[i, 0], old[i, 1]
