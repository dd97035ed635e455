"""graphiso diff"""

import csv
import json

import pytest


@pytest.fixture
def roads(file):
    old = file("old.csv", "source,target,km\na,b,1\nb,c,2\nc,d,3\n")
    return old, file("new.csv", "source,target,km\na,b,1\nb,c,5\nc,=e,4\n")


def test_the_report(cli, roads):
    done = cli("diff", *roads, "--by-id", "--edge-attr", "km")
    assert done.status == 1
    assert done.out.splitlines()[:7] == [
        "5 edits: 1 edge deleted, 1 node deleted, 1 node inserted, 1 edge inserted, 1 edge relabelled",
        "- edge c -- d  km: 3",
        "- node d",
        "+ node =e",
        "+ edge c -- =e  km: 4",
        "~ edge b -- c  km: 2 => 5",
        "  distance    5, proved least by shared ids",
    ]


def test_same_and_undecided(cli, roads, file):
    done = cli("diff", *roads)
    assert (done.status, done.out.splitlines()[0]) == (0, "same")
    assert "d -> =e" in done.out
    assert "edge attributes: km" in done.out
    done = cli("diff", roads[0], file("turned.csv", "source,target\nb,a\na,d\nd,c\n"), "--timeout", 0, "--json")
    assert (done.status, done.json["same"], done.json["stopped"]) == (3, None, "timed-out")


def test_files(cli, roads, file, tmp_path):
    options = "--edge-attr", "km", "--cost", "relabel-edge=0.25", "--seeds", file("seeds.csv", "a,a\n")
    done = cli("diff", *roads, *options, "--json", "-o", tmp_path / "all.json")
    assert (done.json["distance"], done.json["optimal"], done.json["mapping"]["d"]) == (0.5, True, "=e")
    assert json.loads((tmp_path / "all.json").read_text()) == done.json
    cli("diff", *roads, *options, "-o", tmp_path / "edits.csv")
    row = list(csv.DictReader((tmp_path / "edits.csv").read_text().splitlines()))[1]
    assert list(row.values()) == ["relabel", "edge", "c", "d", "c", "'=e", "false", '{"km": 3}', '{"km": 4}']


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        ("insert-node=-1", "zero or more"),
        ("insert-node=nan", "not nan"),
        ("node=1", "one of"),
        ("delete-edge", "number"),
    ],
)
def test_bad_costs(cli, roads, cost, words):
    done = cli("diff", *roads, "--cost", cost)
    assert (done.status, words in done.err) == (2, True)


def test_seeds_that_clash(cli, roads, file):
    done = cli("diff", *roads, "--seeds", file("seeds.csv", "a,a\nb,a\n"))
    assert (done.status, "two partners" in done.err) == (2, True)


def test_a_long_report_is_shortened_and_inert(cli, file):
    star = file("star.csv", "source,target\n" + "".join(f"hub,\x1b[2J{i}\n" for i in range(40)))
    edge = file("edge.csv", "source,target\nx,y\n")
    out = cli("diff", star, edge).out
    assert ("and 28 more" in out, "\x1b" in out) == (True, False)
    assert cli("diff", star, edge, "-v").out.count("\n- ") == 78


def test_molecules(cli):
    done = cli("diff", "--smiles", "C[C@H](N)O", "C[C@@H](N)O")
    assert (done.status, "~ atom C1  stereo" in done.out, "enantiomers" in done.out) == (1, True, True)
    assert cli("diff", "--smiles", "C[C@H](N)O", "C[C@@H](N)O", "--ignore", "stereo").status == 0


def test_check_points_here_when_it_says_no(cli, roads):
    assert "graphiso diff" in cli("check", *roads, "--edge-attr", "km").out
    assert "graphiso diff" in cli("check", "--smiles", "CO", "CN").out
    assert "graphiso diff" not in cli("check", *roads).out
