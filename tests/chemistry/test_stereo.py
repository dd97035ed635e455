"""Stereo of every kind, against rotations of real coordinates and against InChI."""

import random
from itertools import permutations, product

import pytest
from chemistry import solids
from chemistry.renumbering import renumbered
from rdkit import Chem, rdBase

import graphiso
from graphiso.chemistry import canonical_key, compare

CASES = [
    ("tetrahedron", "F Cl Br I", 2),
    ("tetrahedron", "F F Br I", 1),
    ("pyramid", "F Cl Br", 2),
    ("square", "F Cl Br I", 3),
    ("square", "F F Cl Cl", 2),
    ("square", "F F F Cl", 1),
    ("bipyramid", "F Cl Br I C", 20),
    ("bipyramid", "F F F Cl Cl", 3),
    ("octahedron", "F Cl Br I C S", 30),
    ("octahedron", "F F F F Cl Cl", 2),
    ("octahedron", "F F Cl Cl Br Br", 6),
    ("alkene", "F Cl Br I", 6),
    ("allene", "F Cl Br H", 6),
    ("allene", "F Cl F Cl", 3),
    ("butatriene", "F Cl Br H", 6),
    ("pentatetraene", "F Cl Br I", 6),
    ("biaryl", "F Cl Br I", 6),
    ("biaryl", "F Cl F Cl", 3),
    ("cyclopropane", "F F Cl Cl H H", 18),
    ("cage", "F F Cl H H H", 10),
]


def assert_same_classes(labels):
    """Each label is a pair: the oracle's class, and our key."""
    assert len(set(labels)) == len({oracle for oracle, _ in labels}) == len({key for _, key in labels})


@pytest.mark.parametrize(("skeleton", "ligands", "count"), CASES)
def test_classes_are_those_of_rotated_coordinates(skeleton, ligands, count):
    rng, turns = random.Random(0), solids.rotations(skeleton)
    markings = sorted(set(permutations(ligands.split())))
    labels = [(solids.class_of(own, turns), canonical_key(solids.block(skeleton, own, rng))) for own in markings]
    assert_same_classes(labels)
    assert len(set(labels)) == count


@pytest.mark.parametrize(("skeleton", "ligands", "_"), CASES)
def test_mirror_images_are_enantiomers_with_a_certificate(skeleton, ligands, _):
    rng, turns, ligands = random.Random(1), solids.rotations(skeleton), ligands.split()
    rng.shuffle(ligands)
    mirrored = [ligands[i] for i in solids.rotations(skeleton, proper=False)[0]]
    a, b = solids.block(skeleton, ligands, rng), solids.block(skeleton, mirrored, rng)
    result = compare(a, b)
    is_achiral = solids.class_of(ligands, turns) == solids.class_of(mirrored, turns)
    assert result.relation == ("identical" if is_achiral else "enantiomers")
    assert graphiso.verify(result.certificate, a, b)


@pytest.mark.parametrize(
    ("skeleton", "ligands"), [("square", "F Cl Br I"), ("bipyramid", "F Cl Br I C"), ("octahedron", "F Cl Br I C S")]
)
def test_every_number_of_smiles_means_what_the_coordinates_do(skeleton, ligands):
    rng = random.Random(2)
    for _ in range(120):
        block = solids.block(skeleton, rng.sample(ligands.split(), len(ligands.split())), rng)
        assert canonical_key(solids.written_by_rdkit(block, rng)) == canonical_key(block)


@pytest.mark.parametrize("skeleton", ["tetrahedron", "pyramid", "alkene", "allene", "butatriene", "pentatetraene"])
def test_an_inchi_means_what_the_coordinates_do(skeleton):
    rng = random.Random(3)
    for ligands in permutations(["F", "Cl", "Br", "H"][: len(solids.SKELETONS[skeleton][2])]):
        block = solids.block(skeleton, ligands, rng)
        with rdBase.BlockLogs():
            inchi = Chem.MolBlockToInchi(block, "-SPXYZ")
        if "/t" in inchi or "/b" in inchi:
            assert canonical_key(inchi) == canonical_key(block), inchi
        else:
            assert skeleton == "pentatetraene"


@pytest.mark.parametrize(
    "template", ["C[C?H](F)[C?H](F)C", "C[C?H](F)[C?H](Cl)C", "C[C?H](F)[C?H](O)[C?H](F)C", "C[C?H]1CC[C?H](C)CC1"]
)
def test_groups_count_by_the_stereoisomers_that_they_stand_for(template):
    size = template.count("?")
    centres = [
        atom.GetIdx()
        for atom in Chem.MolFromSmiles(template.replace("?", "@"), False).GetAtoms()
        if atom.GetChiralTag()
    ]
    texts = {s: template.replace("?", "{}").format(*("@" * (1 + x) for x in s)) for s in product((0, 1), repeat=size)}
    inchis = {senses: Chem.MolToInchi(Chem.MolFromSmiles(text)) for senses, text in texts.items()}
    cases = list(product(texts, solids.group_markings(size)))
    labels = []
    for senses, groups in random.Random(0).sample(cases, min(len(cases), 250)):
        alternatives = set()
        for chosen in product((0, 1), repeat=2):
            flips = [{0: 0, 1: x, 2: y, -1: chosen[0], -2: chosen[1]} for x, y in product((0, 1), repeat=2)]
            members = [
                tuple(sense ^ flip[group] for sense, group in zip(senses, groups, strict=True)) for flip in flips
            ]
            alternatives.add(frozenset(inchis[member] for member in members))
        fields = []
        for group in set(groups) - {0}:
            atoms = ",".join(str(v) for v, own in zip(centres, groups, strict=True) if own == group)
            fields.append(f"{'&' if group > 0 else 'o'}{abs(group)}:{atoms}")
        text = f"{texts[senses]} |{','.join(fields)}|" if fields else texts[senses]
        labels.append((frozenset(alternatives), canonical_key(text)))
    assert_same_classes(labels)


@pytest.mark.parametrize(
    ("a", "b", "relation"),
    [
        ("NC(Br)=[C@]=C(O)C", "BrC(N)=[C@AL2]=C(O)C", "identical"),
        ("CC=[C@]=CCl", "C(C)=[C@@]=CCl", "identical"),
        ("CC=[C@]=CCl", "[H]C(C)=[C@@]=C([H])Cl", "identical"),
        ("CC=[C@]=CCl", "C1=[C@]=CCl.C1", "enantiomers"),
        ("CC(C)=[C@]=CCl", "CC(C)=C=CCl", "identical"),
        ("CC=[C@]=CCl |&1:2|", "CC=[C@@]=CCl |&1:2|", "identical"),
        ("C/C=C=C=C/C", "C(\\C)=C=C=C/C", "identical"),
        ("F[As@](Cl)(Br)(I)C", "F[As@TB1](Cl)(Br)(I)C", "identical"),
        ("F[Pt@SP1H](Cl)Br", "F[Pt@SP1]([H])(Cl)Br", "identical"),
        ("F[Co@OH1H](Cl)(Br)(I)C", "F[Co@OH1]([H])(Cl)(Br)(I)C", "identical"),
        ("F[Co@OH7]1(Cl)(Br)(I)C.S1", "F[Co@OH7](S)(Cl)(Br)(I)C", "identical"),
        ("F[S@OH1](F)(F)(F)(F)C", "FS(F)(F)(F)(F)C", "identical"),
        ("C[C@H](O)[C@H](N)C |&1:1,3|", "C[C@H](O)[C@@H](N)C |&1:1,3|", "diastereomers"),
        ("C[C@H](O)[C@H](N)C |&1:1|", "C[C@H](O)[C@@H](N)C |&7:1|", "enantiomers"),
        ("C[C@H](O)[C@H](N)C |&1:1,3|", "C[C@H](O)[C@H](N)C |o1:1,3|", "stereo-unspecified"),
        ("C[C@H](O)[C@H](N)C |r|", "C[C@@H](O)[C@@H](N)C |&1:1,3|", "identical"),
        ("C[C@H](N)C(=O)O |o1:1|", "InChI=1/C3H7NO2/c1-2(4)3(5)6/h2H,4H2,1H3,(H,5,6)/t2-/s2", "identical"),
        ("O[C@H]1C[N@]2CC[C@H]1CC2", "O[C@H]1CN2CCC1CC2", "identical"),
        ("C1C[N@]2CCC[N@@]1C2=O", "C1CN2CCCN1C2=O", "identical"),
        ("Cc1ccc2c(c1)C[N@]1C[N@@]2Cc2cc(C)ccc12", "Cc1ccc2c(c1)C[N@@]1C[N@]2Cc2cc(C)ccc12", "enantiomers"),
        ("Cc1cccc(F)c1-c1c(C)cccc1Cl |wU:7.6|", "Cc1cccc(F)c1-c1c(C)cccc1Cl |wD:7.6|", "enantiomers"),
    ],
)
def test_spellings(a, b, relation):
    assert compare(a, b).relation == relation
    assert (canonical_key(a) == canonical_key(b)) == (relation == "identical")


def test_an_allene_in_an_rdkit_molecule_keeps_its_sense_or_is_refused():
    for text in ("CC=[C@]=CCl", "C(C)=[C@]=C(F)Cl", "BrC(=[C@@]=CF)C"):
        mol = renumbered(Chem.MolFromSmiles(text, sanitize=False), random.Random(0))
        assert compare(mol, text)
    with pytest.raises(graphiso.InputError, match="give its SMILES"):
        canonical_key(Chem.MolFromSmiles("CC=[C@]=C1CCCO1", sanitize=False))


def test_an_atropisomer_is_one_in_space_on_the_page_and_in_cxsmiles():
    rng = random.Random(4)
    for _ in range(6):
        block = solids.block("biaryl", rng.sample(["F", "Cl", "Br", "I"], 4), rng)
        mol = Chem.MolFromMolBlock(block)
        text = Chem.MolToCXSmiles(mol, Chem.SmilesWriteParams(), Chem.CXSmilesFields.CX_ALL_BUT_COORDS)
        drawing = Chem.MolToMolBlock(Chem.MolFromSmiles(text))
        assert canonical_key(block) == canonical_key(text) == canonical_key(drawing)


def dendrimer(marks):
    arms = [f"[C{mark}H](F)Cl" for mark in marks]
    while len(arms) > 1:
        arms = [f"CN({left}){right}" for left, right in zip(arms[::2], arms[1::2], strict=True)]
    return arms[0]


def test_the_closest_mapping_of_a_dendrimer_is_found_among_thousands():
    rng = random.Random(5)
    marks = [rng.choice(["@", "@@"]) for _ in range(16)]
    changed = ["@@" if i == marks.index("@") else mark for i, mark in enumerate(marks)]
    result = compare(dendrimer(marks), dendrimer(changed[::-1]))
    assert (result.relation, len(result.differing)) == ("diastereomers", 1)
    result = compare(dendrimer(marks), dendrimer(["", *marks[::-1][1:]]))
    assert (result.relation, len(result.unspecified)) == ("stereo-unspecified", 1)
