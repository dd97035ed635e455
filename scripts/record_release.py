"""Record what a release promises, for the tests in tests/release.

    python scripts/record_release.py CHECKOUT [RECORD...]

CHECKOUT holds the release, with its kernels built in place. The records go to tests/stored/release. Never record
from the working tree: a record is worth something only because today's code did not make it.
"""

import argparse
import base64
import json
import pickle
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from release import surface


def api() -> dict:
    return {package: surface.describe_package(package) for package in surface.PACKAGES}


def flags() -> dict:
    record = {}
    for command in surface.COMMANDS:
        counts = {flag: surface.values_taken(command, flag) for flag in surface.flags_in_help(command)}
        record[command] = {flag: count for flag, count in counts.items() if count is not None}
    return record


def outcomes() -> dict:
    record = {}
    for call in surface.CALLS:
        with tempfile.TemporaryDirectory() as folder:
            record[call] = surface.outcome_of(call, folder)
    return record


def pickles() -> list:
    return [
        {"graph": name, "protocol": protocol, "pickle": base64.b64encode(pickle.dumps(graph, protocol)).decode()}
        for name, graph in surface.graphs_to_pickle().items()
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1)
    ]


def certificates() -> dict:
    from graphiso import suites

    return {
        pair.name: {
            "pair": [pair.isomorphic, pair.relation, pair.reason, dict(pair.options)],
            "certificate": pair.check().certificate,
        }
        for pair in suites.pairs(surface.STORED / "manifest.json")
    }


def hashes() -> dict:
    from release.hashes import GRAPH_FAMILIES, MOLECULE_FAMILIES, summary

    return {name: summary(family()) for name, family in (GRAPH_FAMILIES | MOLECULE_FAMILIES).items()}


RECORDERS = {recorder.__name__: recorder for recorder in (api, flags, outcomes, pickles, certificates, hashes)}


def laid_out(data: object, depth: int) -> str:
    """JSON with one line for each item down to `depth`, so that a change reads well in a diff."""
    if depth == 0:
        return json.dumps(data)
    if isinstance(data, list):
        return "[\n" + ",\n".join(laid_out(item, depth - 1) for item in data) + "\n]"
    return "{\n" + ",\n".join(f"{json.dumps(key)}: {laid_out(item, depth - 1)}" for key, item in data.items()) + "\n}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("records", nargs="*", help=f"of {', '.join(RECORDERS)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.records) - set(RECORDERS):
        parser.error(f"there is no record {', '.join(sorted(unknown))}")
    checkout = arguments.checkout.resolve()
    sys.path.insert(0, str(checkout))
    import graphiso

    if Path(graphiso.__file__).parents[1] != checkout:
        parser.error(f"{checkout} holds no graphiso")
    for name in arguments.records or RECORDERS:
        text = laid_out(RECORDERS[name](), depth=2 if name == "api" else 1)
        (surface.RECORDS / f"{name}.json").write_text(text + "\n")
        print("recorded", name)


if __name__ == "__main__":
    main()
