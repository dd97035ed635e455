"""Users store hashes, so the schemes graphiso1 and graphiso-mol1 never change. See docs/search.md."""

import re

import pytest
from release import hashes
from release.hashes import GRAPH_FAMILIES, MOLECULE_FAMILIES, summary
from release.surface import recorded

RECORDED = recorded("hashes")


def assert_as_released(family, found):
    current, released = summary(found), RECORDED[family]
    ends = zip(current["ends"].split(), released["ends"].split(), strict=True)
    changed = [number for number, (ours, theirs) in enumerate(ends) if ours != theirs]
    assert not changed, f"{len(changed)} of {len(found)} have changed, first number {changed[0]}"
    assert current["digest"] == released["digest"]


@pytest.mark.parametrize("family", GRAPH_FAMILIES)
def test_graph_hashes_are_the_released_ones(family):
    assert_as_released(family, GRAPH_FAMILIES[family]())


@pytest.mark.parametrize("family", MOLECULE_FAMILIES)
def test_molecule_keys_are_the_released_ones(family):
    pytest.importorskip("rdkit")
    assert_as_released(family, MOLECULE_FAMILIES[family]())


# What the release got wrong or warned about, among the pinned inputs: by the text, and the choice that must be ignored.
WRONG = {
    "allenes and cumulenes": (r"=\[C@+\]=|/C=C=C=C|2 1 2\nM  V30 2 2 2 3\n(?s:.*)CFG=", None),
    "polyhedra and stereo groups": (r"@SP|@TB|As@\]\(Cl\)\(Br\)\(I\)|\|[&o]", None),
    "query bonds": ("~", None),
    "marks on a cage's nitrogen": (r"\[N@+\]2CC\[C@*H\]1|\[C@*H\]2CC\[N@+\]1", None),
    "centres with both O and O(-), or S and S(-)": (r"\(\[([OS])-\]\)\1($|\))|\(([OS])\)\[\2-\]", None),
    "fragments that are no counter-ions, or only such": (r"\.", "salts"),
    "double bonds that lost their stereo": ("/", "tautomers"),
}


@pytest.mark.parametrize("family", MOLECULE_FAMILIES)
def test_the_default_key_is_the_released_one_wherever_that_was_right(family, monkeypatch):
    chemistry = pytest.importorskip("graphiso.chemistry", exc_type=ImportError)
    released_key, changed = hashes.molecule_key, []

    def key(molecule, ignore=()):
        ours = chemistry.canonical_key(molecule, ignore)
        is_excused = isinstance(molecule, str) and any(
            re.search(pattern, molecule) and (choice is None or choice in ignore) for pattern, choice in WRONG.values()
        )
        theirs = released_key(molecule, ignore) if is_excused else ours
        changed.append(ours != theirs)
        return theirs

    monkeypatch.setattr(hashes, "molecule_key", key)
    assert_as_released(family, MOLECULE_FAMILIES[family]())
    assert sum(changed) < len(changed) / 10 or family in ("drawn", "tautomers", "unrepresented")
