"""Places a query's atoms one by one, and backjumps over the choices that had no part in a failure.

Backjumping (Prosser 1993) matters for molecules: without it, one misfit is met again under every flip of every
phenyl ring and every turn of every CF3 that was placed before it.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport uint64_t
from libc.string cimport memset


cdef enum:
    COLUMNS = 16  # at least as many as `conditions.Column` has
    POLL_INTERVAL = 1 << 14  # candidates

cdef enum:  # as in `conditions.Kind`
    BETWEEN, ALL, ANY, RECURSIVE, JUDGED

cdef struct Condition:
    int kind, negated
    int subject  # a column, or a place in `Pattern.subjects`
    int low, high
    int end  # its parts follow it, up to here

cdef struct Step:
    int condition
    int first_link, end_link  # its bonds to earlier steps; the first of them supplies the candidates
    int twin  # an earlier step that it could swap with, or -1

cdef struct Link:
    int step, condition
    int direction  # of a dative bond: 1 from the earlier step, -1 towards it, otherwise 0

cdef struct Arc:
    int head, bond, direction


cdef void* allocated(size_t count, size_t size) except NULL:
    cdef void* memory = PyMem_Calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef int* copied(list numbers) except NULL:
    cdef int* memory = <int*>allocated(len(numbers), sizeof(int))
    cdef Py_ssize_t i
    try:
        for i in range(len(numbers)):
            memory[i] = numbers[i]
    except BaseException:
        PyMem_Free(memory)
        raise
    return memory


cdef class Skeleton:
    """A molecule's bonds. A subclass gives `measure`, `judge` and `has_marks`, which are asked only when needed."""

    cdef int size
    cdef int* starts  # of each atom's arcs
    cdef Arc* arcs
    cdef int* columns[COLUMNS]

    def __init__(self, int size, list tails, list heads, list dative):
        cdef int bond, v, w, direction
        self.size = size
        self.starts = <int*>allocated(size + 2, sizeof(int))
        self.arcs = <Arc*>allocated(2 * len(tails), sizeof(Arc))
        for v in tails + heads:
            self.starts[v + 2] += 1
        for v in range(size):
            self.starts[v + 2] += self.starts[v + 1]
        for bond in range(len(tails)):
            v, w, direction = tails[bond], heads[bond], dative[bond]
            self.arcs[self.starts[v + 1]] = Arc(w, bond, direction)
            self.starts[v + 1] += 1
            self.arcs[self.starts[w + 1]] = Arc(v, bond, -direction)
            self.starts[w + 1] += 1

    def __dealloc__(self):
        cdef int column
        PyMem_Free(self.starts)
        PyMem_Free(self.arcs)
        for column in range(COLUMNS):
            PyMem_Free(self.columns[column])


@cython.final
cdef class Pattern:
    """`conditions`, `steps` and `links` are the fields of those structs, end to end.

    `marks` has for each step None, or the stereo marks that it completes and the steps that they speak of.
    """

    cdef int size
    cdef Condition* conditions
    cdef Step* steps
    cdef Link* links
    cdef list subjects, marks

    def __cinit__(self, list conditions, list steps, list links, list subjects, list marks):
        self.size = len(marks)
        self.conditions = <Condition*>copied(conditions)
        self.steps = <Step*>copied(steps)
        self.links = <Link*>copied(links)
        self.subjects, self.marks = subjects, marks

    def __dealloc__(self):
        PyMem_Free(self.conditions)
        PyMem_Free(self.steps)
        PyMem_Free(self.links)


@cython.final
cdef class Search:
    """Yields each match as the atoms of the steps. Without `every`, twins come in rising order only."""

    cdef Pattern pattern
    cdef Skeleton target
    cdef object monitor
    cdef bint induced, every, started
    cdef int depth  # the number of steps placed, or -1 once the search is over
    cdef int anchor  # the only candidate of the first step, or -1
    cdef int words  # in a set of steps
    cdef unsigned int work
    cdef int* image
    cdef int* cursor  # for each step, how many candidates it has tried
    cdef int* owner  # for each atom, 1 + the step that has it, or 0
    cdef int* known  # for each atom as the anchor: 0 not tried, 1 no match, 2 a match
    cdef uint64_t* blamed  # for each step, the earlier ones that cost it a candidate
    cdef dict inner  # the searches of recursive conditions

    def __cinit__(self, Pattern pattern not None, Skeleton target not None, bint induced, bint every, monitor):
        self.pattern, self.target, self.monitor = pattern, target, monitor
        self.induced, self.every = induced, every
        self.anchor = -1
        self.words = pattern.size // 64 + 1
        self.image = <int*>allocated(2 * (<size_t>pattern.size + target.size + 1), sizeof(int))
        self.cursor = self.image + pattern.size
        self.owner = self.cursor + pattern.size + 1
        self.known = self.owner + target.size
        self.blamed = <uint64_t*>allocated(<size_t>(pattern.size + 1) * self.words, sizeof(uint64_t))

    def __dealloc__(self):
        PyMem_Free(self.image)
        PyMem_Free(self.blamed)

    def __iter__(self):
        return self

    def __next__(self):
        cdef int step
        if not self.advance():
            raise StopIteration
        return [self.image[step] for step in range(self.pattern.size)]

    def count(self):
        cdef uint64_t total = 0
        while self.advance():
            total += 1
        return total

    cdef int advance(self) except -1:
        cdef int step
        if self.started and self.depth >= 0:  # after a match, every step's other candidates are due
            for step in range(self.depth):
                self.blame(step)
            self.jump_back()
        self.started = True
        while 0 <= self.depth < self.pattern.size:
            if self.place():
                self.depth += 1
                self.clear_step()
            else:
                self.jump_back()
        return self.depth >= 0

    cdef inline void clear_step(self) noexcept:
        self.cursor[self.depth] = 0
        memset(self.blamed + <size_t>self.depth * self.words, 0, self.words * sizeof(uint64_t))

    cdef inline void blame(self, int step) noexcept:
        self.blamed[<size_t>self.depth * self.words + (step >> 6)] |= <uint64_t>1 << (step & 63)

    cdef void jump_back(self) noexcept:
        """To the latest step that is to blame, which inherits the blame on the others."""
        cdef uint64_t* blamed = self.blamed + <size_t>self.depth * self.words
        cdef int word
        while True:
            self.depth -= 1
            if self.depth < 0:
                return
            self.owner[self.image[self.depth]] = 0
            if blamed[self.depth >> 6] >> (self.depth & 63) & 1:
                break
        for word in range(self.words):
            self.blamed[<size_t>self.depth * self.words + word] |= blamed[word]

    cdef int place(self) except -1:
        """Give the current step its next candidate that fits."""
        cdef Step* step = self.pattern.steps + self.depth
        cdef Arc* arcs = NULL
        cdef int atom, parent, count = self.target.size
        cdef bint anchored = self.depth == 0 and self.anchor >= 0
        if step.first_link < step.end_link:
            parent = self.pattern.links[step.first_link].step
            self.blame(parent)
            arcs = self.target.arcs + self.target.starts[self.image[parent]]
            count = self.target.starts[self.image[parent] + 1] - self.target.starts[self.image[parent]]
        elif anchored:
            count = 1
        while self.cursor[self.depth] < count:
            atom = self.anchor if anchored else self.cursor[self.depth]
            self.cursor[self.depth] += 1
            self.work += 1
            if self.work % POLL_INTERVAL == 0:
                PyErr_CheckSignals()
                if self.monitor is not None:
                    self.monitor.poll()
            if arcs != NULL:
                if not self.bond_fits(self.pattern.links + step.first_link, arcs + atom):
                    continue
                atom = arcs[atom].head
            if self.holds(step.condition, atom) and self.agrees(step, atom):
                self.owner[atom] = self.depth + 1
                return True
        return False

    cdef int agrees(self, Step* step, int atom) except -1:
        """Whether the atom suits the steps before. If not, those that object are blamed."""
        cdef int i, other
        cdef Link* link
        cdef Arc* arc
        if self.owner[atom]:
            self.blame(self.owner[atom] - 1)
            return False
        if step.twin >= 0 and not self.every and atom < self.image[step.twin]:
            self.blame(step.twin)
            return False
        for i in range(step.first_link + 1, step.end_link):
            link = self.pattern.links + i
            arc = self.arc_between(self.image[link.step], atom)
            if arc == NULL or not self.bond_fits(link, arc):
                self.blame(link.step)
                return False
        if self.induced:
            for i in range(self.target.starts[atom], self.target.starts[atom + 1]):
                other = self.owner[self.target.arcs[i].head] - 1
                if other >= 0 and not self.is_linked(step, other):
                    self.blame(other)
                    return False
        self.image[self.depth] = atom
        return self.pattern.marks[self.depth] is None or self.stereo_fits()

    cdef int stereo_fits(self) except -1:
        cdef int step
        marks, steps = self.pattern.marks[self.depth]
        if (<object>self.target).has_marks(marks, {step: self.image[step] for step in steps}, self.monitor):
            return True
        for step in steps:
            self.blame(step)
        return False

    cdef inline Arc* arc_between(self, int tail, int head) noexcept:
        cdef int i
        for i in range(self.target.starts[tail], self.target.starts[tail + 1]):
            if self.target.arcs[i].head == head:
                return self.target.arcs + i
        return NULL

    cdef inline bint is_linked(self, Step* step, int other) noexcept:
        cdef int i
        for i in range(step.first_link, step.end_link):
            if self.pattern.links[i].step == other:
                return True
        return False

    cdef inline int bond_fits(self, Link* link, Arc* arc) except -1:
        return link.direction * arc.direction >= 0 and self.holds(link.condition, arc.bond)

    cdef int holds(self, int place, int item) except -1:
        """Whether the condition at this place is true of an atom or a bond."""
        cdef Condition* condition = self.pattern.conditions + place
        cdef bint truth
        if condition.kind == BETWEEN:
            if self.target.columns[condition.subject] == NULL:
                self.load(condition.subject)
            truth = condition.low <= self.target.columns[condition.subject][item] <= condition.high
        elif condition.kind == RECURSIVE:
            truth = self.search_of(condition.subject).starts_at(item)
        elif condition.kind == JUDGED:
            truth = (<object>self.target).judge(self.pattern.subjects[condition.subject], item)
        else:
            truth = condition.kind == ALL
            place += 1
            while place < condition.end and truth == (condition.kind == ALL):
                truth = self.holds(place, item)
                place = self.pattern.conditions[place].end
        return truth != condition.negated

    cdef int load(self, int column) except -1:
        cdef int* values = copied((<object>self.target).measure(column))
        PyMem_Free(self.target.columns[column])  # another thread may have been quicker
        self.target.columns[column] = values
        return 0

    cdef Search search_of(self, int subject):
        if self.inner is None:
            self.inner = {}
        if subject not in self.inner:
            self.inner[subject] = Search(self.pattern.subjects[subject], self.target, False, False, self.monitor)
        return self.inner[subject]

    cdef int starts_at(self, int atom) except -1:
        """Whether some match has this atom first."""
        cdef int step
        if not self.known[atom]:
            self.anchor, self.depth, self.started = atom, 0, False
            self.clear_step()
            self.known[atom] = 1 + self.advance()
            for step in range(self.depth):
                self.owner[self.image[step]] = 0
        return self.known[atom] == 2
