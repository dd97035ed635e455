"""Reads a plain SMILES in one pass. Asking RDKit for each atom costs more than all the rest of a key.

Plain means: usual valences, no wildcard, bond or extension of a special kind, and no stereo but at tetrahedral
atoms other than nitrogen and at lone double bonds outside rings. For anything else, errors included, the answer is
None and RDKit reads it. Where there is an answer, it is the one that RDKit's reading leads to.
"""

cdef enum:
    MAX_ATOMS = 1024
    MAX_DEGREE = 6
    RING_NUMBERS = 100
    HYDROGEN = -1
    LONE_PAIR = -2
    NOTHING = -1
    AROMATIC = 5  # in place of a bond's order

cdef struct Atom:
    int element, isotope, charge, hydrogens, pi_bonds
    int mark  # the number of @
    bint aromatic, bracketed, starts  # starts: no atom precedes it
    int degree
    int around[MAX_DEGREE]  # in the written order
    int orders[MAX_DEGREE]
    int slopes[MAX_DEGREE]  # 1 if that neighbour is written as lying above, and -1 if below
    int parent  # the atom that precedes it
    bint in_ring  # whether the bond to its parent is
    int mate, visit  # for placing aromatic double bonds

cdef dict ELEMENTS = {
    b"H": 1, b"Li": 3, b"B": 5, b"C": 6, b"N": 7, b"O": 8, b"F": 9, b"Na": 11, b"Si": 14, b"P": 15, b"S": 16,
    b"Cl": 17, b"K": 19, b"Br": 35, b"I": 53,
}


cdef class Reader:
    cdef Atom atoms[MAX_ATOMS]
    cdef int count, at
    cdef const unsigned char* text
    cdef list bonds

    cdef bint parse(self):
        cdef int branches[MAX_ATOMS]
        cdef int ring_atom[RING_NUMBERS]
        cdef int ring_place[RING_NUMBERS]
        cdef int depth = 0, open_rings = 0, current = NOTHING, order = 0, slope = 0, number
        cdef unsigned char letter, last = c"."  # the kind of the token before: "A" for an atom or a ring number
        for number in range(RING_NUMBERS):
            ring_atom[number] = NOTHING
        while self.text[self.at]:
            letter = self.text[self.at]
            self.at += 1
            if letter in b"-=#/\\":
                if last not in b"A()":
                    return False
                order = 2 if letter == c"=" else 3 if letter == c"#" else 1
                slope = 1 if letter == c"/" else -1 if letter == c"\\" else 0
                last = c"-" if last == c"A" else c"_"  # only the first kind may lead to a ring number
            elif letter in b"().":
                if last not in b"A)" or depth == MAX_ATOMS or (letter == c")" and not depth):
                    return False
                if letter == c"(":
                    branches[depth] = current
                    depth += 1
                elif letter == c")":
                    depth -= 1
                    current = branches[depth]
                elif depth or open_rings:
                    return False
                else:
                    current = NOTHING
                last = letter
            elif letter == c"%" or c"0" <= letter <= c"9":
                number = letter - c"0" if letter != c"%" else self.two_digits()
                if number < 0 or last not in b"A-" or slope or self.atoms[current].degree == MAX_DEGREE:
                    return False
                if ring_atom[number] == NOTHING:
                    ring_atom[number], ring_place[number] = current, self.atoms[current].degree
                    self.attach(current, NOTHING, order, 0)
                    open_rings += 1
                elif self.close_ring(ring_atom[number], ring_place[number], current, order):
                    ring_atom[number] = NOTHING
                    open_rings -= 1
                else:
                    return False
                order, last = 0, c"A"
            else:
                if not self.add_atom(letter, current, order, slope):
                    return False
                current, order, slope, last = self.count - 1, 0, 0, c"A"
        return last in b"A)" and not depth and not open_rings

    cdef int two_digits(self):
        if not (c"1" <= self.text[self.at] <= c"9" and c"0" <= self.text[self.at + 1] <= c"9"):
            return -1
        self.at += 2
        return 10 * (self.text[self.at - 2] - c"0") + self.text[self.at - 1] - c"0"

    cdef void attach(self, int v, int w, int order, int slope):
        cdef Atom* atom = &self.atoms[v]
        atom.around[atom.degree], atom.orders[atom.degree], atom.slopes[atom.degree] = w, order, slope
        atom.degree += 1

    cdef int implied_order(self, int v, int w):
        return AROMATIC if self.atoms[v].aromatic and self.atoms[w].aromatic else 1

    cdef bint close_ring(self, int v, int place, int w, int order):
        cdef int i, opened = self.atoms[v].orders[place]
        if v == w or (order and opened and order != opened):
            return False
        for i in range(self.atoms[w].degree):
            if self.atoms[w].around[i] == v:
                return False
        order = order or opened or self.implied_order(v, w)
        self.atoms[v].around[place], self.atoms[v].orders[place] = w, order
        self.attach(w, v, order, 0)
        self.bonds.append((v, w))
        while v != w:  # a parent has a lower number, so the two climb to where their paths meet
            if v < w:
                v, w = w, v
            self.atoms[v].in_ring = True
            v = self.atoms[v].parent
        return True

    cdef bint add_atom(self, unsigned char letter, int parent, int order, int slope):
        if self.count == MAX_ATOMS or (parent != NOTHING and self.atoms[parent].degree == MAX_DEGREE):
            return False
        cdef Atom* atom = &self.atoms[self.count]
        atom.isotope = atom.charge = atom.hydrogens = atom.pi_bonds = atom.mark = atom.degree = atom.visit = 0
        atom.parent, atom.mate, atom.in_ring, atom.starts = parent, NOTHING, False, parent == NOTHING
        atom.bracketed = letter == c"["
        if not (self.read_bracket(atom) if atom.bracketed else self.read_symbol(atom, letter)):
            return False
        if parent != NOTHING:
            order = order or self.implied_order(parent, self.count)
            self.attach(parent, self.count, order, slope)
            self.attach(self.count, parent, order, -slope)
            self.bonds.append((parent, self.count))
        self.count += 1
        return True

    cdef bint read_symbol(self, Atom* atom, unsigned char letter):
        cdef unsigned char following = self.text[self.at]
        atom.aromatic = letter in b"cnos"
        if atom.aromatic:
            letter -= c"a" - c"A"
        elif (letter == c"C" and following == c"l") or (letter == c"B" and following == c"r"):
            atom.element = 17 if letter == c"C" else 35
            self.at += 1
            return True
        if letter in b"CNO":
            atom.element = 6 if letter == c"C" else 7 if letter == c"N" else 8
        else:
            atom.element = ELEMENTS[bytes([letter])] if letter in b"BFPSI" else 0
        return atom.element != 0

    cdef bint read_bracket(self, Atom* atom):
        cdef int start
        while c"0" <= self.text[self.at] <= c"9" and atom.isotope < 100:
            atom.isotope = 10 * atom.isotope + self.text[self.at] - c"0"
            self.at += 1
            if not atom.isotope:
                return False
        start = self.at
        if not self.text[start]:
            return False
        self.at += 2 if c"a" <= self.text[start + 1] <= c"z" else 1
        symbol = <bytes>self.text[start:self.at]
        atom.aromatic = symbol in (b"c", b"n", b"o", b"s")
        atom.element = ELEMENTS.get(symbol.upper() if atom.aromatic else symbol, 0)
        while atom.mark < 2 and self.takes(c"@"):
            atom.mark += 1
        if self.takes(c"H"):
            atom.hydrogens = 2 if self.takes(c"2") else 3 if self.takes(c"3") else 4 if self.takes(c"4") else 1
        atom.charge = 1 if self.takes(c"+") else -1 if self.takes(c"-") else 0
        return atom.element != 0 and self.takes(c"]")

    cdef bint takes(self, unsigned char letter):
        if self.text[self.at] != letter:
            return False
        self.at += 1
        return True

    cdef bint is_ring_bond(self, int v, int w):
        if self.atoms[w].parent == v:
            return self.atoms[w].in_ring
        return self.atoms[v].in_ring if self.atoms[v].parent == w else True

    cdef bint count_hydrogens(self, int v):
        """And pi bonds. An aromatic atom that needs a double bond gets `visit` 1."""
        cdef Atom* atom = &self.atoms[v]
        cdef int i, valence, usual, aromatic_bonds = 0
        for i in range(atom.degree):
            if atom.orders[i] != AROMATIC:
                atom.pi_bonds += atom.orders[i] - 1
            elif self.is_ring_bond(v, atom.around[i]):
                aromatic_bonds += 1
            else:
                return False
        valence = atom.degree + atom.pi_bonds + atom.hydrogens
        usual = usual_valence(atom.element, atom.charge)
        if atom.aromatic:
            if aromatic_bonds < 2:
                return False
            if valence < usual and not atom.pi_bonds:
                atom.pi_bonds = atom.visit = 1
                valence += 1
            if atom.element != 6 and valence != usual:
                return False
        elif atom.element in (15, 16) and not atom.charge:
            while usual < valence and usual < (5 if atom.element == 15 else 6):
                usual += 2
            if atom.element == 15 and atom.pi_bonds > 1:  # RDKit respells some of these
                return False
        if not atom.bracketed and valence <= usual:
            atom.hydrogens = usual - valence
            return True
        return valence == usual

    cdef bint finds_mate(self, int v, int visit):
        """By an alternating path. It may miss one through an odd ring, and then RDKit has its turn."""
        cdef Atom* atom = &self.atoms[v]
        cdef int i, w
        atom.visit = visit
        for i in range(atom.degree):
            w = atom.around[i]
            if atom.orders[i] != AROMATIC or self.atoms[w].visit in (0, visit):
                continue
            self.atoms[w].visit = visit
            if self.atoms[w].mate == NOTHING or self.finds_mate(self.atoms[w].mate, visit):
                atom.mate, self.atoms[w].mate = w, v
                return True
        return False

    cdef bint read_centre(self, int v, list marks):
        cdef Atom* atom = &self.atoms[v]
        if atom.element == 7 or atom.degree + atom.hydrogens != 4 or atom.hydrogens > 1:
            return False
        ligands = [atom.around[i] for i in range(atom.degree)]
        if atom.hydrogens:
            ligands.insert(0 if atom.starts else 1, HYDROGEN)
        marks.append(((v,), tuple(ligands), atom.mark == 1))
        return True

    cdef bint read_double_bond(self, int v, int w, list marks):
        cdef int near = self.side(v, w), far = self.side(w, v)
        if near == 0 or far == 0:
            return True
        if abs(near) > 1 or abs(far) > 1 or self.is_ring_bond(v, w):
            return False
        marks.append(((v, w), self.end_ligands(v, w) + self.end_ligands(w, v), near == far))
        return True

    cdef int side(self, int v, int across):
        """Of the first ligand: 1 or -1; 0 if it is not given; 2 if this is no plain end or its slashes conflict."""
        cdef Atom* atom = &self.atoms[v]
        cdef int i, found = 0, sign = 1
        if atom.pi_bonds > 1 and atom.degree == 2:
            return 2
        for i in range(atom.degree):
            if atom.around[i] != across:
                if atom.slopes[i]:
                    if found == -sign * atom.slopes[i] or atom.degree + atom.hydrogens > 3 or atom.pi_bonds > 1:
                        return 2
                    found = sign * atom.slopes[i]
                sign = -1
        return found

    cdef tuple end_ligands(self, int v, int across):
        cdef Atom* atom = &self.atoms[v]
        ligands = [atom.around[i] for i in range(atom.degree) if atom.around[i] != across]
        return (ligands[0], ligands[1] if len(ligands) > 1 else HYDROGEN if atom.hydrogens else LONE_PAIR)

    cdef list stereo(self):
        cdef list marks = []
        cdef int v, i
        cdef Atom* atom
        for v in range(self.count):
            atom = &self.atoms[v]
            if atom.mark and not self.read_centre(v, marks):
                return None
            for i in range(atom.degree):
                if atom.slopes[i] and atom.aromatic and self.atoms[atom.around[i]].aromatic:
                    return None
                if atom.slopes[i] and atom.aromatic and atom.visit and self.is_ring_bond(v, atom.around[i]):
                    return None
                if atom.orders[i] == 2 and v < atom.around[i] and not self.read_double_bond(v, atom.around[i], marks):
                    return None
        return marks


cdef int usual_valence(int element, int charge):
    """That of the element with as many electrons, or -1."""
    if element in (3, 11, 19):
        return 0 if charge == 1 else -1
    if element == 1:
        return -1 if charge else 1
    if element in (9, 17, 35, 53):
        return 1 + charge if charge <= 0 else -1
    cdef int electrons = (element - 2) % 8 - charge
    return electrons if electrons <= 4 else 8 - electrons


def read_plain(str smiles, make_atom):
    """The atoms, the bonds, and each mark as its atoms, its ligands and whether it is even; or None."""
    if not smiles.isascii() or "\0" in smiles:
        return None
    cdef bytes text = smiles.encode()
    cdef Reader reader = Reader.__new__(Reader)
    cdef int v
    cdef long code
    cdef Atom* atom
    reader.text, reader.bonds = text, []
    if not reader.parse():
        return None
    for v in range(reader.count):
        if not reader.count_hydrogens(v):
            return None
    for v in range(reader.count):
        if reader.atoms[v].visit and reader.atoms[v].mate == NOTHING and not reader.finds_mate(v, v + 2):
            return None
    marks = reader.stereo()
    if marks is None:
        return None
    cdef list atoms = []
    cdef dict made = {}  # most atoms of a molecule are of a few kinds
    for v in range(reader.count):
        atom = &reader.atoms[v]
        code = (((atom.isotope * 64 + atom.element) * 4 + atom.charge + 1) * 8 + atom.hydrogens) * 8 + atom.pi_bonds
        own = made.get(code)
        if own is None:
            own = made[code] = make_atom((atom.element, atom.isotope, atom.charge, atom.hydrogens, atom.pi_bonds))
        atoms.append(own)
    return atoms, reader.bonds, marks
