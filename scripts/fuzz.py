"""Coverage-guided fuzzing of the readers and the verifier. Needs `pip install atheris` and the extra "dev".

Usage: python scripts/fuzz.py CORPUS_FOLDER [--proofs] -max_total_time=600
The first byte of an input picks the target. Anything but an `InputError` or a verdict is a finding.
With --proofs, every input damages a good proof.
"""

import json
import pkgutil
import random
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["graphiso"]):
    import graphiso
    from graphiso import chemistry, formats
    from graphiso.certificates import document, refutation, verifier  # noqa: F401 (imported to be instrumented)
    from graphiso.chemistry import contacts, coordinates, lewis  # noqa: F401 (imported to be instrumented)
    from graphiso.formats import detection, finishing
    from graphiso.formats.source import Source
    from graphiso.suites import generators as make

    for module in pkgutil.walk_packages(formats.__path__, "graphiso.formats."):
        import_module(module.name)

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import molecule_samples
import networkx as nx
import proofs
import samples

FILES = samples.files(nx.wheel_graph(5)) | samples.TABLES | molecule_samples.FILES
NAMES = [*FILES, "no-extension"]
OPTIONS = graphiso.ReadOptions(limits=graphiso.Limits(max_nodes=10_000, max_edges=100_000))
DIFFERENT = [make.union([make.rook(4), part]) for part in (make.rook(4), make.shrikhande())]
PROVED = [(a, b, proofs.eager_proof(a, b)) for a, b in proofs.pairs_by_rule().values()]


def attempt_proof(content: bytes) -> None:
    """Damage a good proof. Both verifiers must judge it alike, and refuse it for an isomorphic pair."""
    a, b, proof = PROVED[content[0] % len(PROVED) if content else 0]
    rng = random.Random(content)
    for _ in range(1 + len(content) % 3):
        proof = proofs.mutated(proof, rng)
    for first, digest in ((a, proof["a"]), (b, proof["b"])):
        bound = document.sealed(proof | {"a": digest})
        valid = graphiso.verify(bound, first, b).valid
        assert valid == graphiso.verify(bound, first, b, reference=True).valid
        assert first is a or not valid


def read_molecules(source: Source) -> None:
    with suppress(graphiso.InputError):
        for record in formats.molecule_records(source):
            with suppress(graphiso.InputError):
                chemistry.canonical_key(chemistry.parse_record(record))


def attempt(data: bytes) -> None:
    choice, content = data[0] % (len(NAMES) + 6) if data else 0, data[1:]
    if choice >= len(NAMES) + 4 and content:
        attempt_proof(content)
        return
    if choice >= len(NAMES):
        graphiso.verify(content, *DIFFERENT)
        try:  # the same proof, bound to an isomorphic pair, must never pass
            proof = json.loads(content)
            forged = document.sealed(proof | {"b": proof["a"]})
        except (ValueError, TypeError, KeyError, RecursionError, document.Rejection):
            return
        assert graphiso.verify(forged, DIFFERENT[0], DIFFERENT[0]).verdict != "not-isomorphic"
        return
    source = Source(NAMES[choice], OPTIONS, content=content)
    if NAMES[choice] in molecule_samples.FILES:
        read_molecules(source)
        return
    try:
        formats.refuse_molecules(source)
        for graph in detection.reader_of(source).read(source):
            graph = finishing.finished(graph, source, "")
            assert graphiso.is_isomorphic(graph, graph, node_attrs=graph.node_attrs, edge_attrs=graph.edge_attrs)
    except graphiso.InputError:
        pass


if __name__ == "__main__":
    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for i, seed in enumerate([*FILES.values(), b"1 2\n", json.dumps(graphiso.check(*DIFFERENT).certificate).encode()]):
        (corpus / f"seed-{i}").write_bytes(bytes([i]) + seed)
    (corpus / "seed-proof").write_bytes(bytes([len(NAMES) + 4, 0]))
    atheris.Setup(sys.argv, attempt_proof if "--proofs" in sys.argv else attempt)
    atheris.Fuzz()
