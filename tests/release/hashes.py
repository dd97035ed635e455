"""The hashes and keys that the imported graphiso gives the seeded inputs, family by family."""

import hashlib
import inspect
import tempfile
from functools import partial
from pathlib import Path

from release import seeded_graphs as graphs
from release import seeded_molecules as molecules
from release.dice import Dice

import graphiso

DIGITS = 3  # of each hash, to show which input has changed; the digest of a whole family holds all of them


def molecule_key(molecule, ignore=()):
    """The one call that stands for the scheme graphiso-mol1."""
    from graphiso import chemistry

    # The records are made with the release, which has just this scheme and no argument for it.
    scheme = {"scheme": "graphiso-mol1"} if "scheme" in inspect.signature(chemistry.canonical_key).parameters else {}
    return chemistry.canonical_key(molecule, ignore, **scheme)


def summary(hashes):
    return {
        "digest": hashlib.sha256("\n".join(hashes).encode()).hexdigest(),
        "ends": " ".join(text[-DIGITS:] for text in hashes),
    }


def _seeded(make, count):
    return [make(Dice(f"{make.__name__} {number}")) for number in range(count)]


def _all_attributes(graph):
    return {"node_attrs": list(graph.node_attrs), "edge_attrs": list(graph.edge_attrs)}


def _graph_hashes(make, count):
    return [graphiso.canonical_hash(graph, **_all_attributes(graph)) for graph in _seeded(make, count)]


def _absent_attributes():
    """Only a hyperedge has the attribute, so the edges have no column for it."""
    hyperedges = [graphiso.Hyperedge(((0, "in"), (1, "out")), {"w": 1})]
    return [graphiso.canonical_hash(graphiso.Graph(2, [0], [1], hyperedges=hyperedges), edge_attrs="w")]


def _canonical_forms():
    hashes = []
    for graph in _seeded(graphs.mixed, 200):
        form = graphiso.canonical_form(graph, **_all_attributes(graph))
        columns = dict(form.node_attrs), dict(form.edge_attrs)
        hyperedges = [(edge.ends, dict(edge.attrs)) for edge in form.hyperedges]
        text = repr((list(form.edges()), form.directed.tolist(), columns, hyperedges))
        hashes.append(hashlib.sha256(text.encode()).hexdigest())
    return hashes


def _colliding_traces():
    """Unlike leaves tie only if their traces collide, which takes a weakened hash to bring about."""
    from graphiso.search._canonical import canonical_order
    from graphiso.search._clock import Clock
    from graphiso.search.encoding import encode_plain

    hashes = []
    for graph in _seeded(graphs.regular, 100):
        coloured = encode_plain(graph.node_count, graph.sources, graph.targets).graph
        form = coloured.serialise(canonical_order(coloured, Clock(hash_bits=0)))
        hashes.append(hashlib.sha256(form).hexdigest())
    return hashes


def _seeded_keys(make, count):
    return list(map(molecule_key, _seeded(make, count), _seeded(molecules.ignored, count)))


def _listed_keys(texts, choices):
    return [molecule_key(text, ignore) for text in texts for ignore in choices]


def _rdkit_keys():
    """RDKit's own molecules mark a double bond E or Z, and have no text."""
    from rdkit import Chem

    return [molecule_key(Chem.MolFromSmiles(smiles)) for smiles in molecules.PARSED_BY_RDKIT]


def _mol2_keys():
    from graphiso import chemistry

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "molecules.mol2")
        path.write_text(molecules.mol2_file())
        return [molecule_key(molecule) for molecule in chemistry.read_all(path)]


GRAPH_FAMILIES = {
    "mixed": partial(_graph_hashes, graphs.mixed, 400),
    "values": partial(_graph_hashes, graphs.values, 150),
    "small": partial(_graph_hashes, graphs.small, 400),
    "regular": partial(_graph_hashes, graphs.regular, 300),
    "covers": partial(_graph_hashes, graphs.covers, 600),
    "pieces": partial(_graph_hashes, graphs.pieces, 150),
    "majorities": partial(_graph_hashes, graphs.majorities, 300),
    "trees": partial(_graph_hashes, graphs.trees, 100),
    "circulants": partial(_graph_hashes, graphs.circulants, 150),
    "latin-squares": partial(_graph_hashes, graphs.latin_squares, 20),
    "parity-gadgets": partial(_graph_hashes, graphs.parity_gadgets, 40),
    "absent": _absent_attributes,
    "forms": _canonical_forms,
    "colliding-traces": _colliding_traces,
    "deep": partial(_graph_hashes, graphs.deep, 4),
    "dense": partial(_graph_hashes, graphs.dense, 24),
}
MOLECULE_FAMILIES = {
    "written": partial(_listed_keys, molecules.WRITTEN, [(), *molecules.IGNORABLE]),
    "drawn": partial(_listed_keys, molecules.drawn(), [(), "stereo"]),
    "tautomers": partial(_listed_keys, molecules.TAUTOMERS, ["tautomers", ("tautomers", "stereo")]),
    "unrepresented": partial(_listed_keys, molecules.UNREPRESENTED, [(), "stereo"]),
    "rdkit": _rdkit_keys,
    "mol2": _mol2_keys,
    "polyhedra": partial(_listed_keys, list(molecules.every_marking()), [()]),
    "cages": partial(_seeded_keys, molecules.cage, 500),
    "branched": partial(_seeded_keys, molecules.branched, 800),
}
