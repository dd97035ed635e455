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
