"""graphiso register, and graphiso procrustes on shapes."""

import csv

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import graphiso

A = np.array([[0.0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3], [2, 3, 5]])
TURN = Rotation.from_rotvec([0.3, 1, -2]).as_matrix()


@pytest.fixture
def saved(tmp_path):
    def save(**matrices):
        for name, matrix in matrices.items():
            graphiso.write_matrix(matrix, tmp_path / f"{name}.csv")
        return [tmp_path / f"{name}.csv" for name in matrices]

    return save


def named(names, points):
    return "name;x;y;z\n" + "".join(
        ";".join([name, *map(str, row)]).replace(".", ",") + "\n" for name, row in zip(names, points, strict=True)
    )


def test_register_names_the_points_and_saves_the_fit(cli, file, saved, tmp_path):
    files = file("a.csv", named(["=a", "b", "c", "d", "e"], A)), *saved(c=A[[3, 0, 4, 1]] @ TURN + 1)
    done = cli("register", *files, "-o", tmp_path / "pairs.csv", "--aligned", tmp_path / "laid.npy")
    assert (done.status, done.out.splitlines()[0]) == (0, "exact")
    assert all(text in done.out for text in ("=a -> 1, b -> 3", "only in A   c\n", "names in the first row"))
    rows = list(csv.DictReader((tmp_path / "pairs.csv").read_text().splitlines()))
    assert [(row["c"], row["a"]) for row in rows] == [("0", "3"), ("1", "0"), ("2", "4"), ("3", "1"), ("", "2")]
    assert not rows[1]["a_name"].startswith("=")
    assert np.allclose(np.load(tmp_path / "laid.npy"), A @ TURN + 1)
    report = cli("register", *files, "--json").json
    assert (report["permutation"], report["unmatched_a"], np.allclose(report["X"], TURN)) == ([3, 0, 4, 1], [2], True)
    assert cli("register", *files, "--timeout", "0").status == 3
    assert cli("register", *files, "-o", files[0]).status == 2


def test_a_reflection_is_named_with_its_remedy(cli, saved):
    files = saved(a=A, c=A * [1, 1, -1])
    assert all(text in cli("procrustes", *files).out for text in ("is a reflection", "-c rotation"))
    assert "is a reflection" in cli("procrustes", *files, "--json").json["notes"][0]
    turned = cli("procrustes", *files, "-c", "rotation", "--json").json
    assert (np.linalg.det(turned["X"]), turned["notes"]) == (pytest.approx(1), [])
    assert "--reflection" in cli("register", *files).out


def test_row_weights_are_scipys(cli, saved):
    C, weights = A @ TURN + np.sin(A), [1, 2, 3, 0, 5]
    a, c, w = saved(a=A, c=C, w=weights)
    report = cli("procrustes", a, c, "-c", "rotation", "--weights", w, "--json").json
    assert report["value"] == pytest.approx(Rotation.align_vectors(C, A, weights)[1])
    assert "one column or one row" in cli("procrustes", a, c, "--weights", a).err


def test_complex_data(cli, saved, tmp_path):
    Z, unitary = A[:, :2] + 1j * A[:, 1:], np.array([[0, 1j], [1, 0]])
    files = saved(a=Z, c=Z @ unitary)
    X = cli("procrustes", *files, "--json", "-o", tmp_path / "X.csv").json["X"]
    assert np.allclose(np.array(X["real"]) + 1j * np.array(X["imag"]), unitary)
    assert np.allclose(graphiso.read_matrix(tmp_path / "X.csv", allow_complex=True), unitary)
    assert "0+1j" in cli("procrustes", *files).out


def test_two_unknown_matrices(cli, saved, tmp_path):
    files = saved(a=A, c=A[::-1] @ TURN)
    outputs = "--output-left", tmp_path / "L.npy", "-o", tmp_path / "R.npy"
    report = cli("procrustes", *files, "--left", "permutation", "--right", "rotation", *outputs, "--json").json
    assert (report["status"], report["left"]) == ("optimal", np.eye(5)[::-1].tolist())
    assert np.allclose(np.load(tmp_path / "L.npy") @ A @ np.load(tmp_path / "R.npy"), A[::-1] @ TURN)


def test_many_shapes_go_by_their_landmarks_names(cli, file, tmp_path):
    files = file("a.csv", named("abcde", A)), file("b.csv", named("edca", A[[4, 3, 2, 0]] @ TURN + 7))
    arguments = "procrustes", *files, "--map", "generalised", "-c", "rotation"
    assert "1 missing" in cli(*arguments, "-o", tmp_path / "mean.npy").out
    assert np.allclose(np.load(tmp_path / "mean.npy"), A - A.mean(axis=0))
    report = cli(*arguments, "--json").json
    assert (report["landmarks"], report["aligned"][1][1], report["optimal"]) == (list("abcde"), [None] * 3, True)
    assert "paired by their position" in cli("procrustes", files[0], file("r.csv", named("edcba", A[::-1]))).out


@pytest.mark.parametrize(
    ("count", "flags", "cause"),
    [
        (4, [], "--map generalised"),
        (1, ["--map", "generalised"], "holds one shape"),
        (3, ["--map", "generalised", "--norm", "l1"], "does not take --norm"),
        (3, ["--map", "generalised", "-c", "oblique"], "orthogonal or rotation"),
        (2, ["--left", "rotation", "--scale"], "does not take --scale"),
        (2, ["--map", "standard", "--left", "rotation"], "does not take --left"),
        (2, ["--aligned", "out.txt"], "out.txt"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(cli, saved, count, flags, cause):
    done = cli("procrustes", *saved(a=A) * count, *flags)
    assert (done.status, cause in done.err) == (2, True)


@pytest.mark.parametrize("command", ["procrustes", "recover"])
def test_the_help_says_what_l1_is(cli, command):
    assert "operator" in cli(command, "--help").out


def test_the_picture_of_a_fit(cli, saved, tmp_path):
    pytest.importorskip("matplotlib")
    assert cli("procrustes", *saved(a=A, c=A @ TURN), "--plot", tmp_path / "fit.svg").status == 0
    assert all(
        word in (tmp_path / "fit.svg").read_text() for word in ("before", "after", "A, fitted", "e\N{MINUS SIGN}1")
    )


@pytest.mark.parametrize(
    ("command", "is_left_out"),
    [
        (["register"], True),
        (["register", "--no-ids"], False),
        (["procrustes"], True),
        (["procrustes", "--no-ids"], False),
        (["procrustes", "--map", "generalised"], True),
        (["procrustes", "--left", "rotation"], False),
        (["recover"], False),
        (["recover", "--ids"], True),
    ],
)
def test_every_report_says_what_became_of_an_id_column(cli, file, command, is_left_out):
    files = [file(name, "id,x,y\n1,0,0\n2,4,0\n3,0,3\n4,1,1.5\n") for name in ("a.csv", "c.csv")]
    note = "left out" if is_left_out else "was read as data"
    assert " ".join(cli(*command, *files).out.split()).count(note) == 2
    assert " ".join(cli(*command, *files, "--json").json["notes"]).count(note) == 2


def test_an_error_says_that_a_column_was_left_out(cli, file, saved):
    done = cli("register", file("a.csv", "id,x,y\n1,0,0\n2,4,0\n3,0,3\n"), *saved(c=A))
    assert (done.status, "--no-ids" in done.err) == (2, True)


def test_weights_of_landmarks_go_by_name(cli, file):
    C = A @ TURN
    C[0] = 9
    files = file("a.csv", named("abcde", A)), file("c.csv", named("abcde", C))
    weights = file("w.csv", "name,weight\ne,1\nd,2\nc,1\nb,1\na,0\n")
    for flags in (["--map", "generalised"], ["--translation"]):
        assert cli("procrustes", *files, *flags, "--weights", weights, "--json").json["value"] < 1e-9
