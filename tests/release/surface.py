"""Describes the public interface of the imported graphiso, as JSON data.

scripts/record_release.py stores a release's description, and the tests hold today's against it.
"""

import contextlib
import dataclasses
import enum
import importlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests" / "stored"
RECORDS = STORED / "release"

PACKAGES = ("graphiso", "graphiso.procrustes", "graphiso.suites", "graphiso.chemistry")
COMMANDS = ("check", "verify", "symmetry", "classes", "match", "recover", "procrustes", "suite", "solvers")

# The special methods that give a class an operator or a protocol, and so are part of its interface.
PROTOCOLS = {"__bool__", "__call__", "__contains__", "__getitem__", "__iter__", "__len__", "_repr_html_"}

# The keys of these JSON objects are the user's ids or a tally's labels, not names of fields.
FREE_KEYS = {"mapping", "decided_by"}

# {d} is the folder datasets, {s} is tests/stored, and {t} is an empty folder.
CALLS = """
--version
--help
-h
no-such-command
check --no-such-flag
check {d}/petersen_a.graphml
check {d}/petersen_a.graphml {d}/petersen_b.graphml
check {d}/petersen_a.graphml {d}/petersen_b.graphml --json --certificate {t}/proof.json
check {d}/petersen_a.graphml {d}/petersen_b.graphml --json --verbose --method convex-iteration --seed 1
check {d}/shrikhande.graphml {d}/rook.graphml
check {d}/shrikhande.graphml {d}/rook.graphml --json
check {d}/shrikhande.graphml {d}/rook.graphml --json --method relaxation
check {d}/shrikhande.graphml {d}/rook.graphml --json --method no-such-method
check {d}/roads_a.csv {d}/roads_b.csv --json --edge-attr km
check {d}/roads_a.csv {d}/roads_b.csv --json --weight km --gamma 0.05
check {d}/roads_a.csv {d}/roads_b.csv --json --timeout soon
check {d}/roads_a.csv {t}/absent.csv --json
check {d}/l_alanine.mol {d}/d_alanine.mol --json
check {d}/l_alanine.mol {d}/d_alanine.mol --json --ignore stereo
check --smiles CCO OCC --json
check --smiles CCO C1CC --json
verify {s}/shrikhande-rook.proof.json {s}/03-shrikhande-rook-a.graphml {s}/03-shrikhande-rook-b.graphml --json
verify {s}/shrikhande-rook.proof.json {d}/rook.graphml {d}/rook.graphml --json
verify {d}/A.csv {d}/shrikhande.graphml {d}/rook.graphml --json
symmetry {d}/petersen_a.graphml --json
symmetry {d}/petersen_a.graphml --json --no-hash
symmetry --smiles CC(C)O --json
classes {d}/petersen_a.graphml {d}/petersen_b.graphml {d}/rook.graphml --json --workers 1
classes {d}/petersen_a.graphml {s}/manifest.json --json --workers 1
match {d}/roads_a.csv {d}/roads_c.csv --json --seed 1
match {d}/roads_a.csv {d}/roads_b.csv --json --seed 1 --weight km --norm l1
match --smiles CCO CCN --json --seed 1
recover {d}/A.csv {d}/C.csv --json
recover {d}/A.csv {d}/C.csv --json --fix 0 0 --forbid 0 0
procrustes {d}/A.csv {d}/C.csv --json
procrustes {d}/A.csv {d}/C.csv --json --translation --scale
procrustes {d}/A.csv {d}/C.csv --json --verbose --norm l1 --method convex-iteration --gamma 100 --seed 1
procrustes {d}/A.csv {d}/C.csv --json -c nonnegative -c row-sums=-1
procrustes {d}/A.csv {d}/C.csv --json -c no-such-set
suite {d}/manifest.json --json
suite {s}/release/wrong-answer.json --json
suite classic --list --json
suite {d}/manifest.json --export {t}/exported --json
solvers --json
""".strip().splitlines()


def recorded(name):
    return json.loads((RECORDS / f"{name}.json").read_text())


def describe_package(name):
    package = importlib.import_module(name)
    return {member: describe(getattr(package, member)) for member in package.__all__}


def describe(thing):
    if inspect.ismodule(thing):
        return {}
    if not inspect.isclass(thing):
        return {"parameters": parameters_of(thing)}
    if issubclass(thing, enum.Enum):
        return {"bases": bases_of(thing), "values": {member.name: member.value for member in thing}}
    description = {"bases": bases_of(thing), "members": members_of(thing)}
    if inspect.isfunction(thing.__init__) or inspect.isfunction(thing.__new__):
        description["parameters"] = parameters_of(thing)
    return description


def parameters_of(function):
    """The name, the kind and the default of each parameter, where None stands for no default."""
    return [
        [name, parameter.kind.name, None if parameter.default is parameter.empty else _spelled(parameter.default)]
        for name, parameter in inspect.signature(function).parameters.items()
    ]


def bases_of(cls):
    """The ancestors that a user can name in `except` or `isinstance`."""
    public = {name for package in PACKAGES[:3] for name in importlib.import_module(package).__all__}
    return [base.__name__ for base in cls.__mro__[1:-1] if base.__module__ == "builtins" or base.__name__ in public]


def members_of(cls):
    """For each public method its parameters, and None for each field or property."""
    members = {}
    for base in reversed(cls.__mro__):
        if not base.__module__.startswith("graphiso"):
            continue
        members |= dict.fromkeys(_assigned_in_constructor(base))
        members |= dict.fromkeys(inspect.get_annotations(base))
        for name in vars(base):
            value = getattr(cls, name, None)
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            members[name] = parameters_of(value) if is_method else None
    return {name: members[name] for name in sorted(members) if name in PROTOCOLS or not name.startswith("_")}


def _assigned_in_constructor(cls):
    if dataclasses.is_dataclass(cls) or not inspect.isfunction(vars(cls).get("__init__")):
        return []
    lines = inspect.getsource(cls.__init__).splitlines()
    targets = [line.partition(" = ")[0] for line in lines if " = " in line]
    return re.findall(r"self\.(\w+)", " ".join(targets))


def _spelled(default):
    return re.sub(r" at 0x[0-9a-f]+", "", repr(default))


def run_command(arguments):
    """The exit status, and what went to stdout and to stderr, without colours."""
    from graphiso.cli import run

    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run(arguments)
    colour = re.compile(r"\x1b\[[0-9;]*m")
    return int(status), colour.sub("", out.getvalue()), colour.sub("", err.getvalue())


def flags_in_help(command):
    _, page, _ = run_command([command, "--help"])
    return sorted(set(re.findall(r"(?<![\w-])(--[a-z][a-z-]+|-[a-z])(?![\w-])", page)))


def values_taken(command, flag):
    """How many values follow the flag, or None if the command has no such flag.

    The parser complains of the first unknown flag, unless the flag before has swallowed it as a value.
    """
    for count in range(4):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # a flag may take --zzz as its output
            _, out, err = run_command([command, flag, *["1"] * count, "--zzz"])
        if re.search(r"no such option\W*--zzz", out + err, re.IGNORECASE):
            return count
    return None


def outcome_of(call, folder):
    """The exit status of one of CALLS, and the paths of the keys in its JSON."""
    arguments = [word.format(d=ROOT / "datasets", s=STORED, t=folder) for word in call.split()]
    status, out, _ = run_command(arguments)
    keys = sorted(set(_key_paths(json.loads(out)))) if "--json" in arguments else []
    return {"status": status, "keys": keys}


def _key_paths(data, path=""):
    if isinstance(data, list):
        for item in data:
            yield from _key_paths(item, f"{path}[]")
    elif isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}.{key}"
            if key not in FREE_KEYS:
                yield from _key_paths(value, f"{path}.{key}")


def graphs_to_pickle():
    from fractions import Fraction

    from graphiso import Graph, Hyperedge

    return {
        "empty": Graph(0),
        "plain": Graph(4, [0, 1, 2], [1, 2, 3]),
        "rich": Graph(
            ["a", ("b", 2), 3],
            [0, 0, 1, 2],
            [1, 1, 2, 2],
            directed=[True, False, True, False],
            node_attrs={"colour": ["red", None, "grün"]},
            edge_attrs={"km": [1.5, 2, Fraction(1, 3), None]},
            hyperedges=[Hyperedge(((0, "in"), (1, "out"), (2, "undir")), {"km": 7})],
            name="roads",
            notes=["read as mixed"],
        ),
    }
