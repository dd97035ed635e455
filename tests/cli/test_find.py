import math
import subprocess
import sys

import pytest

from graphiso.formats.graph6 import encode
from graphiso.suites import generators as make

LIBRARY = "CCO ethanol\nCCC propane\nOCCO glycol\n"


@pytest.fixture
def path(file):
    return file("path.csv", "source,target,kind\na,b,road\nb,c,rail\n")


@pytest.fixture
def triangle(file):
    return file("triangle.csv", "source,target,kind\nx,y,road\ny,z,rail\nz,x,rail\n")


def test_the_report_says_whether_it_was_induced(cli, path, triangle):
    loose, strict = cli("find", path, triangle), cli("find", path, triangle, "--induced")
    assert (loose.status, loose.out.split()[0], "not induced" in loose.out) == (0, "found", True)
    assert (strict.status, strict.out.split()[0], " induced: " in strict.out) == (1, "absent", True)
    assert "not induced" not in strict.out
    assert "edge attributes: kind (compare with --edge-attr)" in loose.out
    assert cli("find", path, triangle, "--induced", "--json").json["induced"] is True


@pytest.mark.parametrize(
    ("flags", "count"), [((), 6), (("--unique",), 3), (("--edge-attr", "kind"), 2), (("--induced",), 0)]
)
def test_all_and_count(cli, path, triangle, flags, count):
    listed = cli("find", path, triangle, "--all", "--json", *flags)
    assert (listed.status, listed.json["count"]) == (int(count == 0), count)
    assert len({tuple(mapping.items()) for mapping in listed.json["mappings"]}) == count
    assert cli("find", path, triangle, "--count", "--json", *flags).json["count"] == count
    assert cli("find", path, triangle, "--all", *flags).out.count("a -> ") == count


@pytest.mark.parametrize("flags", [(), ("--induced",)])
def test_a_certificate_verifies(cli, path, triangle, tmp_path, flags):
    assert "proof" in cli("find", path, triangle, "--certificate", tmp_path / "proof.json", *flags).out
    assert cli("verify", tmp_path / "proof.json", path, triangle).status == 0


@pytest.fixture
def endless(file):
    return file("a.g6", encode(make.grid(1, 40), "graph6")), file("b.g6", encode(make.rook(9), "graph6"))


def test_running_out_of_time(cli, path, triangle, endless, tmp_path):
    done = cli("find", path, triangle, "--timeout", 0, "--certificate", tmp_path / "p.json", "--count", "--json")
    assert (done.status, done.json["verdict"], done.json["certificate"]) == (3, "undecided", None)
    done = cli("find", *endless, "--count", "--timeout", 0.2, "--json")
    assert (done.status, done.json["count"], done.json["complete"]) == (3, None, False)


def test_a_list_ends_when_its_reader_leaves(endless):
    command = [sys.executable, "-m", "graphiso", "find", *endless, "--all"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"found\n"
            process.stdout.close()
            assert process.wait(60) == 0
        finally:
            process.kill()


def test_one_molecule(cli, datasets):
    assert cli("find", "--smiles", "OC", "CCO", "--json").json["mapping"] == {"0": "2", "1": "1"}
    assert [cli("find", flag, "C", "c1ccccc1").status for flag in ("--smiles", "--smarts")] == [0, 1]
    alanines = datasets / "l_alanine.mol", datasets / "d_alanine.mol"
    assert [cli("find", *alanines, *flags).status for flags in ((), ("--stereo",))] == [0, 1]
    assert cli("find", "--smiles", "CCC", "C1CC1", "--count", "--unique", "--json").json["count"] == 1
    assert cli("find", "--smiles", "CCC", "C1CC1", "--all").out.count("0 -> C") == 6
    assert cli("find", "--smiles", "CCC", "C1CC1", "--induced").status == 1
    assert cli("find", "--smiles", "C", "CC", "--timeout", 0).status == 3


def test_a_file_of_molecules(cli, file):
    library = file("library.smi", LIBRARY)
    done = cli("find", "--smarts", "[OH]", library, "--count", "--json")
    assert [(hit["name"], hit["count"]) for hit in done.json["hits"]] == [("ethanol", 1), ("glycol", 2)]
    assert (done.status, done.json["searched"], done.json["count"]) == (0, 3, 3)
    assert cli("find", "--smiles", "CO", library).out.startswith("found in 2 of 3 molecules")
    assert cli("find", "--smiles", "N", library).status == 1
    assert cli("find", "--smiles", "N", library, "--timeout", 0, "--json").json["verdict"] == "undecided"
    done = cli("find", "--smarts", file("alerts.txt", "OCCO diol\nCCC chain\n"), library, "--json")
    assert [(hit["name"], hit["pattern"]) for hit in done.json["hits"]] == [("propane", "chain"), ("glycol", "diol")]


def test_a_bad_record_is_never_taken_for_absent(cli, file):
    library = file("library.smi", LIBRARY + "NC1 broken\nCS thiol\n")
    done = cli("find", "--smiles", "N", library, "--json")
    assert (done.status, done.json["verdict"], done.json["searched"]) == (2, "undecided", 4)
    assert "record 4" in done.err
    assert "thiol" in cli("find", "--smiles", "S", library).out


def test_refusals(cli, file, path, triangle, tmp_path):
    library = file("library.smi", LIBRARY)
    for arguments, words in [
        ((path, triangle, "--all", "--count"), "not both"),
        ((path, triangle, "--stereo"), "for molecules"),
        ((path, triangle, "--certificate", path), "will not overwrite"),
        (("CO", library), "--smiles or --smarts"),
        ((library, path), "only in molecules"),
        (("--smiles", "CO", "CCO", "--certificate", tmp_path / "p.json"), "is for graphs"),
        (("--smiles", "CO", "CCO", "--node-attr", "x"), "is for graphs"),
        (("--smiles", "[CX3]", "CCO"), "--smarts"),
        (("--smarts", "C", tmp_path / "none.sdf"), "none.sdf"),
        (("--smarts", "C", file("empty.smi", "")), "empty.smi"),
    ]:
        done = cli("find", *arguments)
        assert (done.status, done.out, words in done.err) == (2, "", True), done.err


def test_bad_records_do_not_bury_the_report(cli, file):
    junk = "<node/>\n" * 50
    nothing = cli("find", "--smarts", "O", file("junk.smi", junk))
    assert (nothing.status, nothing.err.count("error:"), "50 records" in " ".join(nothing.err.split())) == (2, 1, True)
    some = cli("find", "--smarts", "S", file("some.smi", LIBRARY + junk))
    assert (some.status, some.out.split()[0], "30 more" in some.err) == (2, "undecided:", True)


def test_a_count_with_thousands_of_digits(cli, file):
    star = file("star.csv", "source,target\n" + "".join(f"hub,n{leaf}\n" for leaf in range(1700)))
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(4300)  # the default, which another command may have lifted
    try:
        assert "about 2.998e4755" in cli("find", star, star, "--count").out
        assert cli("find", star, star, "--count", "--json").json["count"] == math.factorial(1700)
    finally:
        sys.set_int_max_str_digits(digits)
