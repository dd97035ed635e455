"""Molecules that reach every part of the scheme graphiso-mol1, as text. Many of the seeded ones could not exist.

The records are of exactly these molecules. To cover more, add a family and record it from the release.
"""

from itertools import product

IGNORABLE = ("stereo", "isotopes", "charges", "hydrogens", "bond-orders", "salts")

ENDS = [
    "C", "C", "C", "F", "Cl", "Br", "O", "N", "S", "[H]", "[2H]", "[13CH3]", "[O-]", "[NH3+]", "[S-]", "C#N", "C=O",
    "c9ccccc9", "c9ccncc9", "[N+](=O)[O-]", "N(=O)=O",
]  # fmt: skip
LINKS = ["C", "C", "O", "N", "S", "[13CH2]", "[NH2+]", "C(=O)", "C#C", "[Si]", "[Se]"]
IONS = [
    "[Na+]", "[Cl-]", "[F-]", "[Br-]", "[I-]", "[OH-]", "[NH4+]", "[PH4+]", "[SH-]", "[SeH-]", "O", "[H][H]", "[H+]",
    "CC(=O)[O-]", "OS(=O)(=O)O", "CC", "CO",
]  # fmt: skip

# Each "?" becomes a mark of either sense, or none.
CAGES = [
    "C1[C?H]2C[C?H]3C[C?H]1C[C?H](C2)C3", "O[C?]12C[C?H]3C[C?H](C1)C[C?H](C2)C3", "C1C[C?H]2CC[C?H]1C2",
    "C1C[C?H]2CC[C?H]1CC2", "C1C[C?H]2CCC[C?H]1CC2", "C1CC[C?H]2CCC[C?H]1C2", "C1CC[C?H]2CCCC[C?H]2C1",
    "C1C[C?H]2CC[C?H]12", "O=C1C[C?H]2CC[C?H]1C2", "[C?H]12[C?H]3[C?H]4[C?H]1[C?H]5[C?H]2[C?H]3[C?H]45",
    "C1C[N?]2CC[C?H]1CC2", "O=C1C[N?]2CC[C?H]1C2", "C[N?]1C[C?H]1C", "C[N?]1CC[C?H]1C", "C1CC[N?]2CCC[C?H]2C1",
    "O=C1C[C?H]2CC[N?]1C2", "C[C?H]1CC[C?H](C)CC1", "C[C?H]1C[C?H](C)C[C?H](C)C1",
    "O[C?H]1[C?H](O)[C?H](O)[C?H](O)[C?H](O)[C?H]1O", "C[C?H]1[C?H](C)[C?H]1C", "C[C?H]1[C?H](C)[C?H](C)[C?H]1C",
    "OC(=O)[C?H](O)[C?H](O)[C?H](O)C(=O)O", "C[C?H](O)[C?]([C?H](C)O)([C?H](C)O)[C?H](C)O", "C1C[C?]12CC2",
    "C1C[C?H]2O[C?H]1S2", "F[C?H]1C[C?]12C[C?H]2F", "C[C?H]1C[C?]2(C1)C[C?H](C)C2",
    "C[C?H]1C[C?H](C1)[C?H]1C[C?H](C)C1", "O[C?H]1[C?H]2C[C?H]3C[C?H]1C[C?H](C2)C3",
]  # fmt: skip
POLYHEDRA = [
    "[C?H]12[C?H]3[C?H]1[C?H]23",
    "[C?H]12[C?H]3[C?H]4[C?H]1[C?H]3[C?H]24",
    "[C?H]12[C?H]3[C?H]1[C?H]4[C?H]2[C?H]34",
    "[C?H]12[C?H]3[C?H]4[C?H]1[C?H]5[C?H]2[C?H]3[C?H]45",
]

WRITTEN = [
    r"C1CC/C=C\CC1", "C1CC/C=C/CC1", r"C1CCC/C=C\CC1", "C1CCC/C=C/CC1", "C1CCCC/C=C/CC1", r"C1=C/C=C\C=C/C=C\C=C/1",
    "F/C=C=C=C/F", r"F/C=C=C=C\F", "C/C=N/O", r"C/C=N\[H]", "[H]/N=C(/C)F", "C/N=N/C", "C/C=P(/C)(F)Cl", "C[Se-]",
    "C/C(F)=S(/C)(F)Cl", "C[P@H]CC", "C[P@@H]CC", "[H][P@](C)CC", "C[P@](F)Cl", "C[As@](F)Cl", "C[Sb@](F)Cl",
    "C[S@](=O)CC", "C[Se@](=O)CC", "C[Te@](=O)CC", "C[N@](F)Cl", "C[C@-](F)Cl", "C[Si@H](F)Cl", "C[N@+](F)(Cl)Br",
    "C[Bi@](F)Cl", "C[C@]([H])([H])F", "C[C@]([2H])([H])F", "C[C@H]([2H])F", "C[C@]([2H])([3H])F", "[H][H]", "[2H][H]",
    "[HH]", "[H]1[BH2][H][BH2]1", "[H-]", "[H+]", "C[H+]", "[CH3][H]", "C[HH]", "C$C", "[Mo]$[Mo]", "N->[Pt]<-N",
    "C~C", "C=C=C", "CC=[C@]=CC", "CC=[C@@]=CC", "C=[C@]=CC", "CC=C=CC", "CC(F)=[C@]=C(C)F", "c1ccccc1", "C1=CC=CC=C1",
    "c1ccc2ccccc2c1", "c1cc[nH]c1", "C[N+](=O)[O-]", "CN(=O)=O", "CN=N#N", "[CH2]", "[CH3]", "*C", "[1*]C",
    "[Na+].[Cl-]", "CC.CO.CC", "CC.OS(=O)(=O)O", "C[C@H](F)Cl.C[C@@H](F)Cl", "C[C@H](F)Cl.C[C@H](F)Cl", "N.O",
    "InChI=1S/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/m0/s1",
]  # fmt: skip

PARSED_BY_RDKIT = ["F/C=C/Cl", r"F/C=C\Cl", "C[C@H](N)/C=C/C#N", "c1ccccc1[C@@H](O)C", "[Mo]$[Mo]"]

# RDKit chooses the tautomer, and writes the evidence for stereo that has no parity.
TAUTOMERS = [
    "CC(=O)CC(=O)C", "CC(O)=C", "Oc1ccccn1", "O=c1cccc[nH]1", "Cc1cnc[nH]1", "C[C@H](N)C(=O)O", "C/C=C/C(C)=O",
    "N=C(N)NC", "F/C=C/C=C=C/C=C/F",
]  # fmt: skip
UNREPRESENTED = [
    "F[Pt@SP1](Cl)(Br)I",
    "F[Pt@SP2](Cl)(Br)[I:4]",
    "F[As@TB1](Cl)(Br)(I)C",
    "F[As@](Cl)(Br)(I)C",
    "F[Pt@SP1H](Cl)Br",
    "C[C@H](O)[C@H](C)F |&1:1,3|",
    "C[C@H](O)[C@H](C)F |a:1,3|",
    "C[C@H](O)C=[C@]=C[Pt@SP1](Cl)(Br)I |o1:1|",
]


def branched(dice):
    """Centres, double bonds and rings. Equal branches make some of the marks idle."""
    smiles = "C" + _branch(dice, dice.between(1, 3))
    return ".".join([smiles, *(dice.pick(IONS) for _ in range(dice.pick([0, 0, 0, 1, 2])))])


def cage(dice):
    return _marked(dice, dice.pick(CAGES), open_one_in=dice.pick([4, 1000]))


def every_marking():
    """All senses of all marks, so also those that draw a cage on a torus and not on a sphere."""
    for template in POLYHEDRA:
        for marks in product(["@", "@@"], repeat=template.count("?")):
            yield template.replace("?", "{}").format(*marks)


def ignored(dice):
    return [name for name in IGNORABLE if dice.one_in(6)]


def drawn():
    """MOL blocks: aromatic bonds that fit no Kekulé form, an allene with wedges, and a bond to a whole ring."""
    ring = [("C", 0, 0), ("C", 1.2, 0), ("C", 1.6, 1.1), ("C", 0.6, 1.9), ("C", -0.4, 1.1)]
    aromatic = [f"4 {v + 1} {(v + 1) % 5 + 1}" for v in range(5)]
    allene = [
        ("C", 0, 0),
        ("C", 1.2345, 0),
        ("C", 2.5, -0.0001),
        ("F", -1, 1),
        ("Cl", -1, -1),
        ("F", 3, 1),
        ("Br", 3, -1),
    ]
    plain = ["2 1 2", "2 2 3", "1 1 4", "1 1 5"]
    diene = ["2 1 2", "1 2 3", "2 3 4", "1 4 5", "1 5 1"]
    return [
        _block(ring, aromatic),
        _block(allene, [*plain, "1 3 6 CFG=1", "1 3 7 CFG=3"]),
        _block(allene, [*plain, "1 3 6 CFG=6", "1 3 7 CFG=1"]),
        _block(allene, [*plain, "1 3 6 CFG=4", "1 3 7 CFG=1"]),
        _block(allene, [*plain, "1 3 6", "1 3 7"]),
        _block([*ring, ("*", 0.6, 0.8), ("Fe", 0.6, -2)], [*diene, "9 6 7 ENDPTS=(4 1 2 3 4) ATTACH=ALL"]),
    ]


def mol2_file():
    """The format has no formal charges: a pyridone must get none, and an alkoxide one."""
    pyridone = ["N.ar", "C.ar", "C.ar", "C.ar", "C.ar", "C.ar", "O.2", "H", "H", "H", "H", "H"]
    ring = [f"{v + 1} {(v + 1) % 6 + 1} ar" for v in range(6)]
    substituents = ["2 7 2", "1 8 1", "3 9 1", "4 10 1", "5 11 1", "6 12 1"]
    methoxide = ["C.3", "O.3", "H", "H", "H"]
    anion = _mol2(methoxide, ["1 2 1", "1 3 1", "1 4 1", "1 5 1"])
    attributes = "@<TRIPOS>UNITY_ATOM_ATTR\n1 1\nAtomExpr 0\n"  # with these, RDKit guesses no charges
    return _mol2(pyridone, ring + substituents) + anion + anion.replace("@<TRIPOS>BOND", f"{attributes}@<TRIPOS>BOND")


def _mol2(types, bonds):
    lines = [
        *("@<TRIPOS>MOLECULE", "name", f"{len(types)} {len(bonds)}", "SMALL", "NO_CHARGES", "", "@<TRIPOS>ATOM"),
        *(f"{number} {kind[0]}{number} {number} {number**2 % 5} 0 {kind}" for number, kind in enumerate(types, 1)),
        "@<TRIPOS>BOND",
        *(f"{number} {bond}" for number, bond in enumerate(bonds, 1)),
    ]
    return "".join(f"{line}\n" for line in lines)


def _block(atoms, bonds):
    lines = [
        *("BEGIN CTAB", f"COUNTS {len(atoms)} {len(bonds)} 0 0 0", "BEGIN ATOM"),
        *(f"{number} {element} {x} {y} 0 0" for number, (element, x, y) in enumerate(atoms, 1)),
        *("END ATOM", "BEGIN BOND"),
        *(f"{number} {bond}" for number, bond in enumerate(bonds, 1)),
        *("END BOND", "END CTAB"),
    ]
    header = "\n                    2D\n\n  0  0  0     0  0            999 V3000\n"
    return header + "".join(f"M  V30 {line}\n" for line in lines) + "M  END\n"


def _marked(dice, template, open_one_in=6):
    first, *rest = template.split("?")
    return first + "".join(("" if dice.one_in(open_one_in) else dice.pick(["@", "@@"])) + part for part in rest)


def _branch(dice, depth):
    if depth == 0:
        return dice.pick(ENDS)
    one = _branch(dice, depth - 1)
    other = one if dice.one_in(3) else _branch(dice, dice.below(depth))
    slash = dice.pick(["/", "\\"])
    shapes = [
        dice.pick(LINKS) + one,
        f"[C?H]({one}){other}",
        f"[C?]({one})({other}){dice.pick(ENDS)}",
        f"[P?]({one}){other}",
        f"C/C=C{slash}C{one}",
        f"C/C=C({slash}C{one})C{other}",
        f"[C?H]{depth}CC[C?H](C{dice.pick(['', 'C'])}{depth}){one}",
    ]
    return _marked(dice, dice.pick(shapes))
