"""Nothing in the input is dropped silently: docs/chemistry-features.md, row by row."""

import pytest
from rdkit import Chem

import graphiso
from graphiso import InputError
from graphiso.chemistry import canonical_key, compare, read, warnings_of

CHAIN = [("C", 0, 0), ("N", 1.3, 0.75), ("C", 2.6, 0)]
BONDS = ["  1  2  1  0", "  2  3  1  0"]


def v2000(atoms=CHAIN, bonds=BONDS, properties=(), flag=0):
    """An atom is its symbol, two coordinates, and perhaps the fields that follow."""
    lines = ["", "                    2D", "", f"{len(atoms):3}{len(bonds):3}  0  0{flag:3}  0  0  0  0  0999 V2000"]
    lines += [f"{x:10.4f}{y:10.4f}    0.0000 {symbol:<3} 0  0{''.join(rest)}" for symbol, x, y, *rest in atoms]
    return "\n".join([*lines, *bonds, *properties, "M  END", ""])


def v3000(last="C", extra="", bond="1 2 3", blocks=()):
    lines = ["BEGIN CTAB", f"COUNTS 3 2 {int(any('SGROUP' in line for line in blocks))} 0 0", "BEGIN ATOM"]
    lines += ["1 C 0 0 0 0", "2 N 1.3 0.75 0 0", f"3 {last} 2.6 0 0 0 {extra}".strip(), "END ATOM"]
    lines += ["BEGIN BOND", "1 1 1 2", f"2 {bond}", "END BOND", *blocks, "END CTAB"]
    return "\n\n\n  0  0  0     0  0            999 V3000\n" + "".join(f"M  V30 {x}\n" for x in lines) + "M  END\n"


def ending_in(symbol, *properties):
    return v2000([*CHAIN[:2], (symbol, 2.6, 0)], properties=properties)


def group(kind, *more):
    return v2000(properties=[f"M  STY  1   1 {kind}", "M  SAL   1  1   2", "M  SBL   1  2   1   2", *more])


# Each list holds spellings of one thing, and no two lists are of the same.
CLASSES = [
    ["CNC", v2000(), v3000(), group("SUP", "M  SMT   1 NH"), "CNC |atomProp:0.a.b|", "CNC |$_AV:a;;$|", "CNC |lp:1:1|"],
    ["CN*", ending_in("*"), ending_in("R"), "CN* |$;;star_e$|", "CN[*:1]"],
    [ending_in("C", "A    3", "Boc"), ending_in("Boc"), v3000("Boc"), "CN* |$;;Boc$|", "*NC |$Boc_p;;$|"],
    [ending_in("C", "A    3", "Cbz")],
    [
        "CC*",
        "CCC |$;;R$|",
        "CCN |$;;R$|",
        "CCC |$;;*$|",
        v2000([CHAIN[0], ("C", 1, 1), CHAIN[2]], BONDS, ["A    3", "R"]),
    ],
    ["CC[1*]", "CCO |$;;R1$|", "CCC |$;;_R1$|"],
    [ending_in("R#", "M  RGP  1   3   1"), v3000("R#", "RGROUPS=(1 1)"), "CN* |$;;_R1$|", ending_in("R1"), "CN[1*]"],
    [ending_in("R#", "M  RGP  1   3   2"), "CN* |$;;R2$|"],
    [ending_in("L", "M  ALS   3  2 F F   Cl  "), ending_in("L", "M  ALS   3  2 F Cl  F   "), v3000("[Cl,F]")],
    [ending_in("L", "M  ALS   3  2 T F   Cl  "), v3000("NOT[F,Cl]")],
    [ending_in("L", "M  ALS   3  2 F F   Br  ")],
    [ending_in("Q"), "CN* |$;;Q_e$|"],
    [ending_in("A")],
    [ending_in("X"), "CN* |$;;X_p$|"],
    [ending_in("C", "M  SUB  1   3   2"), v3000(extra="SUBST=2")],
    [ending_in("C", "M  UNS  1   3   1"), v3000(extra="UNSAT=1")],
    [ending_in("C", "M  RBC  1   3   2"), v3000(extra="RBCNT=2")],
    [ending_in("C", "M  APO  1   3   1"), v3000(extra="ATTCHPT=1")],
    [v2000(bonds=[BONDS[0], "  2  3  5  0"]), v3000(bond="5 2 3")],
    [v2000(bonds=[BONDS[0], "  2  3  6  0"])],
    [v2000(bonds=[BONDS[0], "  2  3  8  0"]), "CN~C"],
    [v2000(bonds=[BONDS[0], "  2  3  1  0  0  1"]), v3000(bond="1 2 3 TOPO=1")],
    [group("SRU", "M  SCN  1   1 HT ", "M  SMT   1 n"), "CNC |Sg:n:1:n:ht|", "CNC |Sg:n:1::ht|"],
    [group("SRU", "M  SCN  1   1 HH ")],
    [group("SRU", "M  SCN  1   1 HT ", "M  SMT   1 5")],
    [group("MON")],
    [ending_in("C", "M  LIN  1   2   3   1   3"), "CNC |LN:1:1.3|"],
    [ending_in("C", "M  RAD  1   3   1"), v3000(extra="RAD=1"), "CN[CH] |^3:2|"],
    [ending_in("C", "M  RAD  1   3   3"), "CN[CH]", "CN[CH] |^4:2|"],
    [ending_in("C", "M  RAD  1   3   2"), ending_in("C", "M  HYD  1   3   2"), "CN[CH2]"],
]


@pytest.mark.parametrize("number", range(len(CLASSES)))
def test_spellings_of_a_feature_agree_and_differ_from_all_others(number):
    keys = [canonical_key(text) for text in CLASSES[number]]
    assert keys == keys[:1] * len(keys)
    assert [canonical_key(spellings[0]) for spellings in CLASSES].count(keys[0]) == 1
    a, b = CLASSES[number][0], CLASSES[number - 1][0]
    assert graphiso.verify(compare(a, b).certificate, a, b).verdict == "not-isomorphic"


@pytest.mark.parametrize(
    ("text", "feature"),
    [
        (ending_in("R#", "M  RGP  1   3   1", "M  LOG  1   1   0   0   >0"), "R-group definitions"),
        (v3000(blocks=["BEGIN OBJ3D", "END OBJ3D"]), "3D query"),
        ("C* |$;_R1$,RG:_R1={C},{N}|", "R-group definitions"),
        ("CC>>CO", "reaction"),
        ("C[C@H](N)O |r:0|", "r: in CXSMILES"),
        ("F[Pt@SP1](F)(Cl)(Br)I", "does not fit its 5 ligands"),
        ("InChI=1B/C2H4O/c1-2-3-1/h1-2H2/z101-1-3(1,2,1,3,2,3)", "polymer"),
    ],
)
def test_what_cannot_be_compared_is_refused_by_name(text, feature):
    with pytest.raises(InputError, match=feature):
        canonical_key(text)


def centre(wedges, parity=0, scale=1, flag=0):
    corners = [("F", 0, 1), ("Cl", 1, 0), ("Br", 0, -1), ("I", -1, 0)]
    atoms = [("C", 0, 0, f"{parity:3}"), *((symbol, scale * x, scale * y) for symbol, x, y in corners)]
    return v2000(atoms, [f"  1{v:3}  1{wedge:3}" for v, wedge in enumerate(wedges, 2)], flag=flag)


def test_parities_count_without_coordinates():
    # With I behind, F, Cl and Br run clockwise in this drawing, which is parity 1.
    assert compare(centre([0] * 4, parity=1, scale=0), centre([0, 0, 0, 6]))
    assert compare(centre([0] * 4, parity=2, scale=0), centre([0, 0, 0, 6])).relation == "enantiomers"


def test_a_polyhedron_is_read_from_its_wedges():
    corners = [("F", 0, 1), ("Cl", 0.87, 0.5), ("Br", -0.87, 0.5), ("I", -0.87, -0.5), ("C", 0.87, -0.5), ("S", 0, -1)]
    bonds = [f"  1{v:3}  1{wedge:3}" for v, wedge in enumerate([0, 6, 6, 1, 1, 0], 2)]
    # Seen from F at the top, Cl, Br, I and C run anticlockwise.
    assert compare(v2000([("Co", 0, 0), *corners], bonds), "F[Co@OH1](Cl)(Br)(I)(C)S")
    bonds = [f"  1{v:3}  1{wedge:3}" for v, wedge in enumerate([6, 6, 1, 1], 2)]
    assert compare(v2000([("Pt", 0, 0), *corners[1:5]], bonds), "Cl[Pt@SP1](Br)(I)C")


def test_a_square_without_wedges_gets_a_warning_if_it_has_isomers():
    def square(*symbols):
        corners = [
            (symbol, *place) for symbol, place in zip(symbols, [(1, 1), (1, -1), (-1, -1), (-1, 1)], strict=True)
        ]
        return v2000([("Pt", 0, 0), *corners], [f"  1{v:3}  1  0" for v in range(2, 6)])

    assert "is not read" in warnings_of(square("Br", "Br", "Cl", "Cl"))[0]
    assert not warnings_of(square("Br", "Cl", "Cl", "Cl"))


def test_the_chiral_flag_counts_on_request():
    off, on = centre([1, 0, 0, 0]), centre([1, 0, 0, 0], flag=1)
    result = compare(off, on)
    assert result
    assert "chiral flag" in result.warnings[0]
    result = compare(off, on, chiral_flag=True)
    assert graphiso.verify(result.certificate, off, on).verdict == "not-isomorphic"
    assert compare(off, centre([6, 0, 0, 0]), chiral_flag=True)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (centre([1, 1, 0, 0]), "ambiguous"),
        (centre([1, 0, 6, 0]), "ambiguous"),
        (centre([0] * 4, parity=1), "parity"),
        ("C/C(\\F)=C/Cl", "ambiguous"),
        ("C[S@+]1CCCC1C", "lone pair"),
        ("O=C1C[C@H]2CC[C@H]1C2", "impossible cage"),
        ("CNC |SgD:0:a:b::::|", "data S-groups"),
        ("CN[*:1]", "map numbers"),
        ("C[Bi@](F)Cl", "three ligands"),
        (centre([1, 0, 0, 0]).replace("1.0000    0.0000 F", "1.0000    0.0100 F"), "3D coordinates"),
        (centre([1, 0, 0, 0]).replace("  1  2  1  1", "  2  1  1  1"), "wide end"),
        (v2000([("Cr", 0, 0), ("Cr", 1, 0)], BONDS[:1], ["M  ZBO  1   1   5"]), "order 5"),
        (v2000() + "$$$$\n" + ending_in("O"), "several records"),
        ("InChI=1S/CH4/h1H4\nInChI=1S/H2O/h1H2", "several records"),
    ],
)
def test_doubts_get_a_warning(text, warning):
    assert warning in compare(text, text).warnings[0]
    assert warnings_of(text) == compare(text, text).warnings


@pytest.mark.parametrize("symbol", ["C", "O", "S", "Se"])
@pytest.mark.parametrize("fields", [" 0  0", " 1  0", "-1  0", " 0  3"])
def test_an_old_atom_line_gets_a_warning_exactly_if_inchi_reads_it_otherwise(symbol, fields):
    block = ending_in(symbol).replace(
        f"2.6000    0.0000    0.0000 {symbol:<3} 0  0", f"2.6000    0.0000    0.0000 {symbol:<3}{fields}"
    )
    assert bool(warnings_of(block)) == (Chem.MolBlockToInchi(block) != Chem.MolToInchi(Chem.MolFromMolBlock(block)))


@pytest.mark.parametrize("symbol", ["C", "N", "O", "S"])
@pytest.mark.parametrize("first", [" 0  0", " 0  5"])
@pytest.mark.parametrize("properties", [[], ["M  CHG  1   2   1"], ["M  RAD  1   1   2"]])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_the_charge_code_4_is_a_radical_as_for_inchi(symbol, first, properties, line_end):
    plain = ending_in(symbol, *properties).replace("C   0  0", f"C  {first}", 1)
    coded = plain.replace(f"2.6000    0.0000    0.0000 {symbol}   0  0", f"2.6000    0.0000    0.0000 {symbol}   0  4")
    text = coded.replace("\n", line_end)
    formula = Chem.MolBlockToInchi(coded).split("/")[1]
    assert Chem.MolToInchi(read(text).mol).split("/")[1] == formula
    assert bool(compare(text, plain)) == (Chem.MolBlockToInchi(plain).split("/")[1] == formula) == bool(properties)
    assert canonical_key(text, scheme="graphiso-mol1") == canonical_key(plain, scheme="graphiso-mol1")


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("[Fe+256]", "charge"),
        ("[Fe-200:1]", "charge"),
        ("[CH260]", "hydrogen count"),
        ("[65549CH4]", "mass"),
        (ending_in("Fe", "M  CHG  2   1   1   3 258"), "charge"),
        (v3000("Fe", "CHG=258"), "charge"),
        (v3000("C", "MASS=65549"), "mass"),
    ],
)
def test_numbers_that_rdkit_would_wrap_around_are_refused(text, number):
    for call in (read, canonical_key):
        with pytest.raises(InputError, match=f"{number} is beyond"):
            call(text)


def test_long_numbers_elsewhere_are_not():
    assert compare("[238U+4:300] batch [99999] H300]", "[238U+4]")


def test_a_possible_cage_gets_none():
    assert not compare("O=C1C[C@@H]2CC[C@H]1C2", "C").warnings
