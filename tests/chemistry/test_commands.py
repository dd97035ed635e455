"""Molecules on the command line."""

import subprocess
import sys

from rdkit import Chem


def test_without_rdkit_the_error_gives_the_command():
    script = "import sys; sys.modules['rdkit'] = None; from graphiso.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "check", "--smiles", "C", "C"], capture_output=True, text=True)
    assert (done.returncode, "pip install rdkit" in done.stderr) == (2, True)


def test_commands(cli, file, tmp_path):
    a = file("a.mol", Chem.MolToMolBlock(Chem.MolFromSmiles("C[C@H](N)O")))
    b = file("b.smi", "SMILES name\nO[C@@H](N)C same\nO[C@H](N)C mirror\nC1CC broken\n")
    proof = tmp_path / "proof.json"
    assert cli("check", a, f"{b}#1").status == cli("check", "--smiles", "CCO", "OCC").status == 0
    done = cli("check", a, f"{b}#2", "--certificate", proof)
    assert (done.status, done.out.splitlines()[0]) == (1, "enantiomers")
    assert cli("verify", proof, a, f"{b}#2").status == 0
    assert cli("verify", proof, a, f"{b}#1").status == 1
    assert cli("check", a, f"{b}#2", "--ignore", "stereo", "--json").json["relation"] == "identical"
    assert "record 3 (line 4): this is not valid SMILES: unclosed ring" in cli("check", a, f"{b}#3").err
    assert cli("symmetry", "--smiles", "c1ccccc1", "--json").json["order"] == 12
    assert cli("check", a, file("g.g6", "Dhc\n")).status == 2


def test_salts_can_be_added_and_the_report_says_what_went(cli, tmp_path):
    pair, proof = ["--smiles", "NCCF.OC(=O)c1ccco1.O.O", "NCCF"], tmp_path / "proof.json"
    assert cli("check", *pair, "--ignore", "salts").status == 1
    done = cli("check", *pair, "--ignore", "salts", "--salt", "OC(=O)c1ccco1", "--certificate", proof)
    assert (done.status, "OC(=O)c1ccco1, 2 x water from A" in done.out) == (0, True)
    assert "it also strips OC(=O)c1ccco1" in cli("verify", proof, *pair).out
