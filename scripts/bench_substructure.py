"""Substructure search beside RDKit's: the PAINS patterns on the NCI set, both of which come with RDKit.

Every row starts from the same texts, so it includes parsing the patterns and the molecules. Times are CPU seconds
on one core. The hits are pairs of a pattern and a molecule, and must be the same in every row.
"""

import csv
import time
from collections.abc import Callable
from pathlib import Path

import common
from rdkit import Chem, RDConfig, rdBase
from rdkit.Chem import FilterCatalog, rdSubstructLibrary

from graphiso import chemistry

DATA = Path(RDConfig.RDDataDir)
Hits = set[tuple[int, int]]


def by_screen(patterns: list[str], smiles: list[str]) -> Hits:
    return {(query, one.index) for one in chemistry.screen(patterns, smiles, smarts=True) for query in one.hits}


def by_find_substructure(patterns: list[str], smiles: list[str]) -> Hits:
    queries = [chemistry.Query(pattern, smarts=True) for pattern in patterns]
    molecules = enumerate(map(chemistry.read, smiles))
    return {(i, j) for j, mol in molecules for i, own in enumerate(queries) if chemistry.find_substructure(own, mol)}


def rdkit_queries(patterns: list[str]) -> list[Chem.Mol]:
    return [Chem.MolFromSmarts(pattern, mergeHs=True) for pattern in patterns]


def by_has_substruct_match(patterns: list[str], smiles: list[str]) -> Hits:
    queries = rdkit_queries(patterns)
    molecules = enumerate(map(Chem.MolFromSmiles, smiles))
    return {(i, j) for j, mol in molecules for i, query in enumerate(queries) if mol.HasSubstructMatch(query)}


def by_filter_catalog(patterns: list[str], smiles: list[str]) -> Hits:
    catalog = FilterCatalog.FilterCatalog()
    for i, query in enumerate(rdkit_queries(patterns)):
        catalog.AddEntry(FilterCatalog.FilterCatalogEntry(str(i), FilterCatalog.SmartsMatcher(str(i), query)))
    molecules = enumerate(map(Chem.MolFromSmiles, smiles))
    return {(int(entry.GetDescription()), j) for j, mol in molecules for entry in catalog.GetMatches(mol)}


def by_substruct_library(patterns: list[str], smiles: list[str]) -> Hits:
    """With pattern fingerprints, which is RDKit's fastest way."""
    library = rdSubstructLibrary.SubstructLibrary(rdSubstructLibrary.MolHolder(), rdSubstructLibrary.PatternHolder())
    for text in smiles:
        library.AddMol(Chem.MolFromSmiles(text))
    options = {"useChirality": False, "numThreads": 1, "maxResults": len(smiles)}
    return {(i, j) for i, query in enumerate(rdkit_queries(patterns)) for j in library.GetMatches(query, **options)}


WAYS: dict[str, Callable[[list[str], list[str]], Hits]] = {
    "RDKit, HasSubstructMatch for each pair": by_has_substruct_match,
    "RDKit, FilterCatalog": by_filter_catalog,
    "RDKit, SubstructLibrary": by_substruct_library,
    "graphiso, find_substructure for each pair": by_find_substructure,
    "graphiso, screen": by_screen,
}


def main() -> int:
    parser = common.parser(__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth molecule")
    every = parser.parse_args().every
    with open(DATA / "Pains" / "wehi_pains.csv", newline="") as stream:
        patterns = [row[0] for row in csv.reader(stream)]
    lines = (DATA / "NCI" / "first_5K.smi").read_text().splitlines()[::every]
    with rdBase.BlockLogs():
        smiles = [line.split()[0] for line in lines if Chem.MolFromSmiles(line) is not None]
    print(f"{len(patterns)} patterns in the {len(smiles):,} of {len(lines):,} molecules that RDKit accepts\n")
    chemistry.find_substructure("C", "C")  # so that no row pays for imports
    hits, seconds = {}, {}
    for name, way in WAYS.items():
        start = time.process_time()
        hits[name] = way(patterns, smiles)
        seconds[name] = time.process_time() - start
    expected = next(iter(hits.values()))
    best = min(own for name, own in seconds.items() if name.startswith("RDKit"))
    common.print_header("Search", "Hits", "Differing from the first row", "Seconds", "Against RDKit's fastest")
    for name in WAYS:
        common.print_row(name, len(hits[name]), len(hits[name] ^ expected), seconds[name], seconds[name] / best)
    return int(any(own != expected for name, own in hits.items() if name.startswith("graphiso")))


if __name__ == "__main__":
    raise SystemExit(main())
