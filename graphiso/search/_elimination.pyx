"""Sparse Gaussian elimination modulo a small prime, which says why a system has no solution."""

cimport cython
from libc.stdint cimport int64_t

from graphiso.search._clock cimport spend
from graphiso.search._memory cimport push, zeros

cdef enum:
    LONG = 256  # equations with more terms wait in one heap, in no order


@cython.final
cdef class System:
    """An equation is a rising list of terms that add up to 0. The last unknown, `constant`, stands for 1."""

    def __cinit__(self, int unknown_count, int prime, Clock clock):
        self.prime, self.constant, self.clock = prime, unknown_count, clock
        self.equations = []
        self.holders = [Ints.__new__(Ints) for _ in range(unknown_count + 1)]
        self.uses = zeros(unknown_count + 1)
        self.by_length = [Ints.__new__(Ints) for _ in range(LONG + 1)]
        self.history = Ints.__new__(Ints)
        self.spare = Ints.__new__(Ints)

    cdef int add(self, Ints terms) except -1:
        """Take over an equation whose terms have distinct unknowns, in any order."""
        cdef int i, j
        for i in range(1, terms.size):
            j = i
            while j and terms.data[j - 1] > terms.data[j]:
                terms.data[j - 1], terms.data[j] = terms.data[j], terms.data[j - 1]
                j -= 1
        for i in range(terms.size):
            self.hold(unknown_of(terms.data[i]), len(self.equations))
        self.equations.append(terms)
        self.schedule(len(self.equations) - 1)
        return spend(self.clock, 32 + terms.size)

    cdef Ints contradiction(self, int64_t allowance):
        """A factor for each equation, with which only the constant is left. None if there is none, or work ran out.

        The shortest equation goes first. That settles each gadget by itself before it mixes with others.
        """
        cdef int64_t limit = self.clock.work + allowance
        cdef int number = self.shortest()
        while number >= 0 and self.clock.work < limit:
            if unknown_of((<Ints>self.equations[number]).data[0]) == self.constant:
                return self.factors_of(number)
            self.eliminate_by(number)
            number = self.shortest()
        return None

    cdef int eliminate_by(self, int number) except -1:
        """Remove the equation's rarest unknown from all others, and retire it."""
        cdef Ints pivot = self.equations[number], equation
        cdef int i, unknown, own, inverse = 1, chosen = pivot.data[0]
        self.equations[number] = None
        for i in range(pivot.size):
            unknown = unknown_of(pivot.data[i])
            self.uses.data[unknown] -= 1
            if unknown != self.constant and self.uses.data[unknown] < self.uses.data[unknown_of(chosen)]:
                chosen = pivot.data[i]
        while inverse * factor_of(chosen) % self.prime != 1:
            inverse += 1
        cdef Ints holders = self.holders[unknown_of(chosen)]
        self.holders[unknown_of(chosen)] = None
        for i in range(holders.size):
            equation = self.equations[holders.data[i]]
            own = 0 if equation is None else factor_in(equation, unknown_of(chosen))
            if own:
                self.add_multiple(holders.data[i], pivot, number, (self.prime - own) * inverse % self.prime)
        return 0

    cdef int add_multiple(self, int number, Ints pivot, int pivot_number, int factor) except -1:
        cdef Ints old = self.equations[number], new = self.spare
        cdef int j, unknown, total, i = 0
        new.size = 0
        for j in range(pivot.size):
            unknown = unknown_of(pivot.data[j])
            while i < old.size and unknown_of(old.data[i]) < unknown:
                push(new, old.data[i])
                i += 1
            total = factor * factor_of(pivot.data[j])
            if i < old.size and unknown_of(old.data[i]) == unknown:
                total += factor_of(old.data[i])
                i += 1
            else:
                self.hold(unknown, number)
            if total % self.prime:
                push(new, term(unknown, total % self.prime))
            else:
                self.uses.data[unknown] -= 1
        for j in range(i, old.size):
            push(new, old.data[j])
        self.equations[number] = new
        self.spare = old
        push(self.history, number)
        push(self.history, pivot_number)
        push(self.history, factor)
        self.schedule(number)
        return spend(self.clock, 16 + old.size + 2 * pivot.size)

    cdef Ints factors_of(self, int number):
        """Play the additions backwards, to write an equation in terms of the given ones."""
        cdef Ints factors = zeros(len(self.equations))
        cdef int target, source
        cdef Py_ssize_t i
        factors.data[number] = 1
        for i in range(self.history.size - 3, -1, -3):
            target, source = self.history.data[i], self.history.data[i + 1]
            factors.data[source] = (factors.data[source] + self.history.data[i + 2] * factors.data[target]) % self.prime
        return factors

    cdef int hold(self, int unknown, int number) except -1:
        self.uses.data[unknown] += 1
        return push(<Ints>self.holders[unknown], number)

    cdef int schedule(self, int number) except -1:
        cdef int length = min((<Ints>self.equations[number]).size, LONG)
        if length:
            push(<Ints>self.by_length[length], number)
            self.least_length = min(self.least_length, length)
        return 0

    cdef int shortest(self) except -2:
        """An equation that is neither retired nor 0 = 0, or -1."""
        cdef Ints waiting, equation
        while self.least_length <= LONG:
            waiting = self.by_length[self.least_length]
            while waiting.size:
                waiting.size -= 1
                equation = self.equations[waiting.data[waiting.size]]
                if equation is not None and min(equation.size, LONG) == self.least_length:
                    return waiting.data[waiting.size]
            self.least_length += 1
        return -1


cdef int factor_in(Ints equation, int unknown) noexcept:
    cdef int middle, low = 0, high = equation.size
    while low < high:
        middle = (low + high) // 2
        if unknown_of(equation.data[middle]) == unknown:
            return factor_of(equation.data[middle])
        if unknown_of(equation.data[middle]) < unknown:
            low = middle + 1
        else:
            high = middle
    return 0
