import pytest

from graphiso import InputError, suites


def test_the_shipped_manifest_passes_and_heuristics_may_stay_undecided(cli, datasets):
    done = cli("suite", datasets, "--method", "auto", "--method", "log-det", "--json")
    assert done.status == 0
    assert done.json["methods"]["log-det"]["undecided"] > done.json["methods"]["auto"]["undecided"] == 0


def test_export_round_trip(cli, tmp_path):
    assert cli("suite", "directed-and-labelled", "weighted", "molecules", "--export", tmp_path / "out").status == 0
    assert cli("suite", tmp_path / "out").status == 0
    assert "not empty" in cli("suite", "paper", "--export", tmp_path / "out").err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "line 1: this is not JSON"),
        ("[]", 'list of "pairs"'),
        ('{"pairs": [{"a": "x", "b": "y", "expected": "yes"}]}', 'pair 1: "expected" must be'),
        ('{"pairs": [{"a": "x", "b": "y", "expected": "isomorphic", "node_attr": []}]}', 'no field "node_attr"'),
    ],
)
def test_bad_manifests(file, content, message):
    with pytest.raises(InputError, match=message):
        suites.pairs(file("m.json", content))
