"""Finds the stereo marks that have two like ligands, even when the other marks are taken into account.

Colours are refined by hashing. Once a mark's ligands all differ, its sense is read off their colours, like R or S,
and colours its atoms in turn. Flipping such a mark changes a count of colours that every isomorphism keeps, so it is
not idle. A collision of hashes only leaves more marks to the exact test.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy


cdef enum:
    MAX_TIES = 12  # marks; with more, breaking each tie for each flip costs more than the exact test

cdef struct Mark:
    int first, last  # atoms, which are one for a centre
    int ligands[4]
    int kind
    bint even, is_read, was_read


cdef inline uint64_t scrambled(uint64_t x) noexcept:
    x = (x ^ (x >> 31)) * 0x9E3779B97F4A7C15ULL + 1
    x = (x ^ (x >> 29)) * 0xBF58476D1CE4E5B9ULL
    return x ^ (x >> 32)


cdef int by_value(const void* a, const void* b) noexcept nogil:
    return ((<uint64_t*>a)[0] > (<uint64_t*>b)[0]) - ((<uint64_t*>a)[0] < (<uint64_t*>b)[0])


cdef void* allocated(size_t count, size_t size) except NULL:
    cdef void* memory = PyMem_Calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef class Colouring:
    """Of atoms and bonds, with centres, double bonds and axes. No mark may be a polyhedron."""

    cdef int atom_count, bond_count, mark_count
    cdef uint64_t* bare  # the colours without stereo
    cdef uint64_t* colours
    cdef uint64_t* scratch
    cdef uint64_t* settled  # the colours before a tie was broken
    cdef int* ends
    cdef Mark* marks

    def __cinit__(self, list atoms, list bonds, tuple parities):
        cdef int i, j
        self.atom_count, self.bond_count, self.mark_count = len(atoms), len(bonds), len(parities)
        self.bare = <uint64_t*>allocated(4 * len(atoms), sizeof(uint64_t))
        self.colours, self.scratch = self.bare + self.atom_count, self.bare + 2 * self.atom_count
        self.settled = self.bare + 3 * self.atom_count
        self.ends = <int*>allocated(2 * len(bonds), sizeof(int))
        self.marks = <Mark*>allocated(len(parities), sizeof(Mark))
        for i in range(self.atom_count):
            self.colours[i] = scrambled(<uint64_t><Py_ssize_t>hash(atoms[i]))
        for i in range(self.bond_count):
            self.ends[2 * i], self.ends[2 * i + 1] = bonds[i]
        for i in range(self.mark_count):
            own, ligands, self.marks[i].even, shape, _ = parities[i]
            self.marks[i].first, self.marks[i].last = own[0], own[len(own) - 1]
            self.marks[i].kind = len(own) + 2 * bool(shape)
            for j in range(4):
                self.marks[i].ligands[j] = ligands[j]
        self.refine()
        memcpy(self.bare, self.colours, self.atom_count * sizeof(uint64_t))

    def __dealloc__(self):
        PyMem_Free(self.bare)
        PyMem_Free(self.ends)
        PyMem_Free(self.marks)

    def tied(self):
        """The places of the marks whose sense cannot be read."""
        self.settle()
        return [i for i in range(self.mark_count) if not self.marks[i].is_read]

    def likenesses(self):
        """The number of marks that, without regard to stereo, have like ligands or are like another mark."""
        cdef int i, count = 0
        cdef dict places = {}
        for i in range(self.mark_count):
            places[self.bare[self.marks[i].first]] = places.get(self.bare[self.marks[i].first], 0) + 1
        memcpy(self.scratch, self.bare, self.atom_count * sizeof(uint64_t))
        for i in range(self.mark_count):
            count += places[self.bare[self.marks[i].first]] > 1 or not self.reads(&self.marks[i])
        return count

    def invariant(self, flipped):
        """Equal for structures that are the same, here with the marks at these places flipped."""
        cdef int i
        for i in flipped:
            self.marks[i].even = not self.marks[i].even
        self.settle()
        cdef uint64_t total = self.total() + self.total_with_ties_broken()
        for i in flipped:
            self.marks[i].even = not self.marks[i].even
        return total

    cdef uint64_t total(self) noexcept:
        cdef int i
        cdef uint64_t total = 0
        for i in range(self.atom_count):
            total += scrambled(self.colours[i])
        return scrambled(total)

    cdef uint64_t total_with_ties_broken(self) noexcept:
        """Singling out each like ligand in turn lets marks be read that depend on each other, as across a ring."""
        cdef int i, j, k, tied = 0
        cdef uint64_t total = 0
        memcpy(self.settled, self.colours, self.atom_count * sizeof(uint64_t))
        for i in range(self.mark_count):
            self.marks[i].was_read = self.marks[i].is_read
            tied += not self.marks[i].is_read
        for i in range(self.mark_count if tied <= MAX_TIES else 0):
            for j in range(4):
                if not self.marks[i].was_read and self.has_like(&self.marks[i], j):
                    memcpy(self.colours, self.settled, self.atom_count * sizeof(uint64_t))
                    for k in range(self.mark_count):
                        self.marks[k].is_read = self.marks[k].was_read
                    self.colours[self.marks[i].ligands[j]] += 1
                    self.refine()
                    self.read_marks()
                    total += self.total()
        return total

    cdef bint has_like(self, Mark* mark, int place) noexcept:
        cdef int i, v = mark.ligands[place]
        for i in range(4):
            if i != place and v >= 0 and mark.ligands[i] >= 0 and self.settled[mark.ligands[i]] == self.settled[v]:
                return True
        return False

    cdef void settle(self) noexcept:
        cdef int i
        memcpy(self.colours, self.bare, self.atom_count * sizeof(uint64_t))
        for i in range(self.mark_count):
            self.marks[i].is_read = False
        self.read_marks()

    cdef void read_marks(self) noexcept:
        cdef int i, unread = 1
        cdef bint has_grown = True
        while has_grown and unread:
            has_grown, unread = False, 0
            memcpy(self.scratch, self.colours, self.atom_count * sizeof(uint64_t))
            for i in range(self.mark_count):
                if not self.marks[i].is_read and self.reads(&self.marks[i]):
                    self.marks[i].is_read = has_grown = True
                unread += not self.marks[i].is_read
            if has_grown:
                self.refine()

    cdef bint reads(self, Mark* mark) noexcept:
        """From the colours in `scratch`, so that the order of the marks has no say."""
        cdef uint64_t seen[4]
        cdef int i, j
        cdef bint sense = mark.even
        for i in range(4):
            seen[i] = self.scratch[mark.ligands[i]] if mark.ligands[i] >= 0 else <uint64_t>-mark.ligands[i]
            for j in range(i):
                if mark.first == mark.last or i // 2 == j // 2:
                    if seen[i] == seen[j]:
                        return False
                    sense ^= seen[i] < seen[j]
        self.colours[mark.first] += scrambled(2 * mark.kind + sense)
        self.colours[mark.last] += scrambled(2 * mark.kind + sense)
        return True

    cdef void refine(self) noexcept:
        cdef int i, before = 0, count = self.distinct()
        while before < count < self.atom_count:
            for i in range(self.atom_count):
                self.scratch[i] = scrambled(self.colours[i])
                self.colours[i] = scrambled(self.scratch[i] + 1)
            for i in range(2 * self.bond_count):
                self.colours[self.ends[i]] += self.scratch[self.ends[i ^ 1]]
            before, count = count, self.distinct()

    cdef int distinct(self) noexcept:
        cdef int i, count = 0
        memcpy(self.scratch, self.colours, self.atom_count * sizeof(uint64_t))
        qsort(self.scratch, self.atom_count, sizeof(uint64_t), by_value)
        for i in range(self.atom_count):
            count += i == 0 or self.scratch[i] != self.scratch[i - 1]
        return count
