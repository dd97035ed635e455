"""The commands other than check."""

import graphiso


def test_verify(cli, same, different, tmp_path):
    proof = tmp_path / "proof.json"
    for pair, other in ((same, different), (different, same)):
        cli("check", *pair, "--certificate", proof)
        assert cli("verify", proof, *pair).status == 0
        done = cli("verify", proof, *other, "--json")
        assert (done.status, done.json["valid"]) == (1, False)
    proof.write_text(proof.read_text()[:100])
    assert cli("verify", proof, *different).status == 2
    assert cli("verify", tmp_path / "absent.json", *different).status == 2


def test_symmetry(cli, same):
    report = cli("symmetry", same[0], "--json").json
    assert (report["order"], len(report["orbits"])) == (120, 1)
    assert report["canonical_hash"] == graphiso.canonical_hash(same[1])
    assert cli("symmetry", same[0]).out.startswith("120 automorphisms, 1 orbit")


def test_solvers(cli):
    available = {row["name"]: row["available"] for row in cli("solvers", "--json").json["solvers"]}
    assert all(available[name] for name in ("structured", "clarabel", "scs"))
    assert "mosek" in cli("solvers").out


def test_options_with_several_values_repeat(cli, datasets):
    matrices = datasets / "A.csv", datasets / "C.csv"
    assert cli("recover", *matrices, "--fix", 0, 1, "--fix", 1, 0, "--json").json["permutation"] == [1, 0, 2]
    done = cli("recover", *matrices, "--fix", 0, "x")
    assert (done.status, "'x' is no whole number" in done.err) == (2, True)


def test_procrustes_counts_the_reweighting_steps(cli, datasets):
    matrices = datasets / "A.csv", datasets / "C.csv"
    assert "  reweighting no steps\n" in cli("procrustes", *matrices).out
    assert cli("procrustes", *matrices, "--json").json["reweighting_steps"] == 0


def test_symmetry_takes_the_rules_for_molecules(cli, datasets, same):
    def key(*arguments):
        return cli("symmetry", *arguments, "--json").json["canonical_hash"]

    salt = "--smiles", "NCCF.OC(=O)c1ccco1", "--ignore", "salts"
    assert key(*salt, "--salt", "OC(=O)c1ccco1") == key("--smiles", "NCCF", "--ignore", "salts") != key(*salt)
    for flag in ((), ("--chiral-flag",)):
        files = datasets / "l_alanine.mol", datasets / "d_alanine.mol"
        assert (key(files[0], *flag) == key(files[1], *flag)) == (cli("check", *files, *flag).status == 0) == bool(flag)
    assert "are for molecules" in cli("symmetry", same[0], "--chiral-flag").err
