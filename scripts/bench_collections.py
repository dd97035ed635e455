"""`graphiso classes` beside nauty's shortg, reading beside NetworkX, and chemistry beside RDKit and spyrmsd."""

import random
import shutil
import subprocess
import tempfile
import tracemalloc
from pathlib import Path

import networkx as nx
import numpy as np
from bench_command import run
from common import in_child, parser, print_header, print_row, timed
from rdkit import Chem, RDConfig, RDLogger
from rdkit.Chem import AllChem, rdMolAlign
from spyrmsd.molecule import Molecule
from spyrmsd.rmsd import rmsdwrapper

import graphiso
from graphiso import chemistry
from graphiso.formats.graph6 import encode
from graphiso.suites.generators import relabelled


def classes(data: Path | None, folder: Path) -> None:
    print_header("file, doubled by relabelling", "classes", "graphiso, s", "shortg, s", "ratio")
    for name in ("graph8c", "sr351668") if data else ():
        graphs, path = list(graphiso.read_all(data / "srg" / f"{name}.g6")), folder / "doubled.g6"
        path.write_bytes(
            b"".join(encode(g, "graph6") for g in graphs + [relabelled(g, i) for i, g in enumerate(graphs)])
        )
        ours = min(run("-m", "graphiso", "classes", path, "--unique", folder / "ours.g6")[0] for _ in range(2))
        command = [shutil.which("shortg") or "nauty-shortg", "-q", path, folder / "theirs.g6"]
        theirs, _ = timed(lambda command=command: subprocess.run(command, check=True), 2, 10)
        counts = {len((folder / file).read_text().split()) for file in ("ours.g6", "theirs.g6")}
        print_row(name, " or ".join(map(str, counts)), ours, theirs, ours / theirs)
    rows = np.random.default_rng(0).integers(63, 127, (10**6, 8), dtype=np.uint8)  # random graphs on 9 nodes
    rows[:, 0], rows[:, -1] = 63 + 9, ord("\n")
    (folder / "million.g6").write_bytes(rows.tobytes())
    (one, _), (two, peak) = (run("-m", "graphiso", "classes", folder / "million.g6", "--workers", n) for n in "12")
    print(f"\nA million graphs: {one:.0f} s on one core, {two:.0f} s on two, {one / two:.2f} times; peak {peak:.0f} MB")


def reading(_: Path | None, folder: Path) -> None:
    print_header("edges", "graphiso, s", "its peak MB", "read_edgelist, s", "speed-up")
    for count in (10**5, 10**6):
        path = folder / "edges.txt"
        np.savetxt(path, np.random.default_rng(0).integers(count // 5, size=(count, 2)), "%d")
        ours, _ = timed(lambda path=path: graphiso.read(path), 3, 3)
        theirs = in_child(lambda path=path: timed(lambda: nx.read_edgelist(path))[0], 100)
        tracemalloc.start()
        graphiso.read(path)
        print_row(f"{count:,}", ours, tracemalloc.get_traced_memory()[1] / 1e6, theirs, theirs / ours)
        tracemalloc.stop()


def keys(data: Path | None, _: Path) -> None:
    print_header("SMILES", "graphiso, us", "RDKit, us", "ratio")
    paths = [Path(RDConfig.RDDataDir, "NCI", "first_5K.smi")]
    paths += [data / "molecules" / name for name in ("smiles/nci.smi", "cip/compounds.smi")] if data else []
    for path in paths:
        texts = [line.split()[0] for line in path.read_text().splitlines() if line.strip()]
        texts = [text for text in texts if Chem.MolFromSmiles(text)]
        ours, _ = timed(lambda texts=texts: list(map(chemistry.canonical_key, texts)), 5, 3)
        theirs, _ = timed(lambda texts=texts: [Chem.MolToSmiles(Chem.MolFromSmiles(text)) for text in texts], 5, 3)
        name = f"{path.parent.name}/{path.name} ({len(texts)})"
        print_row(name, 1e6 * ours / len(texts), 1e6 * theirs / len(texts), ours / theirs)
    print()
    print_header("dendrimer with 16 stereo arms, branching at", "against", "relation", "compare, s")
    rng = random.Random(0)
    marks, other = ([rng.choice(["@", "@@"]) for _ in range(16)] for _ in range(2))
    rivals = {"the marks reversed": marks[::-1], "other marks": other, "one arm left open": ["", *marks[1:]]}
    for branch in ("CN({}){}", "CC({}){}", "C[Si]({})({}){}"):
        for name, rival in rivals.items():
            pair = dendrimer(marks, branch), dendrimer(rival, branch)
            seconds, result = timed(lambda pair=pair: chemistry.compare(*pair), 3, 3)
            print_row(branch.replace("{}", "R"), name, result.relation.value, seconds)


def dendrimer(marks: list[str], branch: str) -> str:
    """The arms are gathered by `branch`, generation by generation. Methyl groups fill what is left over."""
    arms, width = [f"C[C{mark}H](F)Cl" for mark in marks], branch.count("{}")
    while len(arms) > 1:
        arms += ["C"] * (-len(arms) % width)
        arms = [branch.format(*arms[i : i + width]) for i in range(0, len(arms), width)]
    return arms[0]


def rmsd(*_: Path | None) -> None:
    print_header("molecule", "graphiso: RMSD", "ms", "GetBestRMS: RMSD", "ms", "spyrmsd: RMSD", "ms")
    molecules = {
        "perfluoro-tert-butanol": ("OC(C(F)(F)F)(C(F)(F)F)C(F)(F)F", False),
        "tetraneopentylmethane": ("C" + "(CC(C)(C)C)" * 3 + "CC(C)(C)C", False),
        "neopentane with hydrogens": ("CC(C)(C)C", True),
        "hexakis(trifluoromethyl)benzene": ("c1(C(F)(F)F)" + "c(C(F)(F)F)" * 4 + "c1C(F)(F)F", False),
    }
    for name, (smiles, hydrogens) in molecules.items():
        mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
        AllChem.EmbedMultipleConfs(mol, 2, randomSeed=1, useRandomCoords=True)
        mol = mol if hydrogens else Chem.RemoveHs(mol)
        order = random.Random(0).sample(range(mol.GetNumAtoms()), mol.GetNumAtoms())
        a, b = Chem.Mol(mol, confId=0), Chem.RenumberAtoms(Chem.Mol(mol, confId=1), order)
        calls = [
            lambda a=a, b=b, hydrogens=hydrogens: chemistry.rmsd(a, b, align=True, hydrogens=hydrogens).value,
            lambda a=a, b=b: rdMolAlign.GetBestRMS(a, b),
            lambda a=a, b=b: rmsdwrapper(*map(Molecule.from_rdkit, (a, b)), minimize=True, strip=False, cache=False)[0],
        ]
        results = [in_child(lambda call=call: timed(call, 3, 1), 10) for call in calls]
        print_row(
            name,
            *(cell for r in results for cell in (("-", "over 10,000") if r is None else (f"{r[1]:.4f}", 1e3 * r[0]))),
        )


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("--only", default="classes,reading,keys,rmsd")
    arguments = options.parse_args()
    RDLogger.DisableLog("rdApp.*")
    with tempfile.TemporaryDirectory() as scratch:
        for part in (classes, reading, keys, rmsd):
            if part.__name__ in arguments.only:
                print()
                part(arguments.data, Path(scratch))
