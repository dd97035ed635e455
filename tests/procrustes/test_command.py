"""graphiso procrustes"""

import numpy as np
import scipy.io
from procrustes_oracles import (
    normal,
)
from scipy.linalg import orthogonal_procrustes


def test_command(cli, tmp_path):
    A, C = normal(19, (6, 3), (6, 3))
    np.savetxt(tmp_path / "A.csv", A, delimiter=",")
    scipy.io.savemat(tmp_path / "both.mat", {"A": A, "C": C})
    files = tmp_path / "A.csv", f"{tmp_path}/both.mat#C"
    for name in ("X.csv", "X.npy", "X.mat"):
        assert cli("procrustes", *files, "-o", tmp_path / name).out.startswith("optimal")
        again = cli("procrustes", tmp_path / name, "--json").json
        assert np.allclose(again["X"], orthogonal_procrustes(A, C)[0])
    assert "rank gap" in cli("procrustes", *files, "--norm", "l2", "-c", "oblique", "-v").out
    done = cli("procrustes", *files, "-c", "orthogonal", "-c", "trace<=1", "--json")
    assert (done.status, done.json["status"], done.json["value"]) == (1, "infeasible", None)
    for wrong in ([files[0], tmp_path / "both.mat"], [*files, "-c", "rank>=1"], [*files, "-o", tmp_path / "X.txt"]):
        assert cli("procrustes", *wrong).status == 2


def test_a_small_entry_is_shown_and_the_bound_is_rounded_down(cli, tmp_path):
    (tmp_path / "A.csv").write_text("1e9,0\n0,1\n0,0\n")
    (tmp_path / "C.csv").write_text("1\n50\n0.999999999\n")
    arguments = "procrustes", tmp_path / "A.csv", tmp_path / "C.csv", "-c", "none", "--epsilon", "1e-7", "--delta", "1"
    shown = cli(*arguments).out
    assert "1e-09" in shown
    assert "0.99999999, proved" in shown
    assert cli(*arguments, "--json").json["gap"] < 1e-9
