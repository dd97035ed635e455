"""Arguments and options that several commands share, so that they are spelled and explained alike."""

import re
from collections.abc import Iterable
from functools import wraps
from typing import Annotated, Any, TypeAlias, cast

import graphiso
from graphiso import Limits, ReadOptions
from graphiso._base import check_outputs
from graphiso.cli import choices
from graphiso.cli.choices import listed
from graphiso.cli.declarations import COMPARING, OUTPUT, PROBLEM, READING, SOLVING, Argument, Group, Option
from graphiso.errors import InputError

Texts: TypeAlias = tuple[str, ...]
PairOptions: TypeAlias = ReadOptions | tuple[ReadOptions, ReadOptions]

_NOT_CSV = re.compile(
    r"\.(json|tsv|xlsx|npy|npz|mat|graphml|gml|sdf|mol|svg|png|pdf)(\.gz|\.bz2|\.xz)?$", re.IGNORECASE
)

First = Annotated[str, Argument("A", "A file. - is standard input, and FILE#3 the third record in FILE.")]
Second = Annotated[str, Argument("B", "The other file. Its format may differ.")]

NodeAttrs = Annotated[Texts, Option("--node-attr KEY", COMPARING, "Compare this node attribute. Repeatable.")]
EdgeAttrs = Annotated[Texts, Option("--edge-attr KEY", COMPARING, "Compare this edge attribute. Repeatable.")]
Weight = Annotated[
    str | None, Option("--weight KEY", COMPARING, "Take this numeric edge attribute as the adjacency matrix.")
]
Ignore = Annotated[
    Texts,
    Option("--ignore WHAT", COMPARING, f"In molecules: {listed(choices.IGNORABLE)}. Repeatable.", choices.IGNORABLE),
]
Salts = Annotated[
    Texts, Option("--salt SMILES", COMPARING, "A further counter-ion or solvent for --ignore salts. Repeatable.")
]
ChiralFlag = Annotated[
    bool, Option("--chiral-flag", COMPARING, "Read a MOL file whose chiral flag is off as a racemate.")
]
Norm = Annotated[str, Option("--norm NAME", PROBLEM, f"{listed(choices.NORMS)}.", choices.NORMS)]
Seeds = Annotated[
    str | None, Option("--seeds FILE", PROBLEM, "Pairs to keep: a table with a node of A and a node of B in each row.")
]
Seed = Annotated[int, Option("--seed N", SOLVING, "For the random choices; the same seed repeats a run.")]
Timeout = Annotated[float | None, Option("--timeout SECONDS", SOLVING, "Stop after this long.")]
Plot = Annotated[str | None, Option("--plot FILE", OUTPUT, "Save a picture as .svg, .png or .pdf.")]
Verbose = Annotated[bool, Option("--verbose -v", OUTPUT, "Show everything in full.")]
Json = Annotated[bool, Option("--json", OUTPUT, "Print one JSON object and nothing else.")]
Smiles = Annotated[bool, Option("--smiles", READING, "The molecules are given as SMILES or InChI, not as files.")]


def _read_options(
    format: Annotated[
        str | None, Option("--format NAME", READING, "Overrule the detected file format.", choices.FORMATS)
    ] = None,
    directed: Annotated[bool | None, Option("--directed/--undirected", READING, "Read every edge this way.")] = None,
    header: Annotated[
        bool | None, Option("--header/--no-header", READING, "Whether a table's first row holds names.")
    ] = None,
    source: Annotated[Texts, Option("--source COLUMN", READING, "Where edges start: a name, or a number from 1.")] = (),
    target: Annotated[Texts, Option("--target COLUMN", READING, "Where edges end.")] = (),
    nodes: Annotated[Texts, Option("--nodes FILE", READING, "A table of nodes and their attributes.")] = (),
    structure: Annotated[Texts, Option("--structure COLUMN", READING, "Where a table has its molecules.")] = (),
    separator: Annotated[
        str | None,
        Option("--separator MARK", READING, "Between a table's cells: a character, tab or space.", ("tab", "space")),
    ] = None,
    comments: Annotated[
        bool | None, Option("--comments/--no-comments", READING, "Whether #, % and // start comment rows.")
    ] = None,
    encoding: Annotated[
        str | None, Option("--encoding NAME", READING, "Of text that is not UTF-8, such as cp1251.")
    ] = None,
    parse_numbers: Annotated[
        bool, Option("--parse-numbers", READING, 'Take attribute text like "1.0" as a number.')
    ] = False,
    limits: Annotated[Texts, Option("--limit WHAT=N", READING, f"Raise the limit on {listed(choices.LIMITS)}.")] = (),
) -> PairOptions:
    """One set of options, or one for each input if a column or a table of nodes is given for each."""
    common: dict[str, Any] = {
        "format": format,
        "directed": directed,
        "header": header,
        "separator": separator,
        "comments": comments,
        "encoding": encoding,
        "parse_numbers": parse_numbers,
        "limits": _limits(limits),
    }
    for_a: dict[str, Any] = {}
    for_b: dict[str, Any] = {}
    for name, values in (("source", source), ("target", target), ("nodes", nodes), ("structure", structure)):
        if len(values) > 2:
            raise InputError(f"--{name} can be given once, or once for A and once for B")
        if values:
            for_a[name] = values[0] or None
            for_b[name] = values[-1] or None
    if max(len(source), len(target), len(nodes), len(structure)) < 2:
        return ReadOptions(**common | for_a)
    return ReadOptions(**common | for_a), ReadOptions(**common | for_b)


@wraps(_read_options)
def _read_options_of_one(**options: Any) -> PairOptions:
    for name in ("source", "target", "nodes", "structure"):
        if len(options.get(name, ())) > 1:
            raise InputError(f"--{name} can be given once")
    return _read_options(**options)


def _limits(settings: Texts) -> Limits:
    limits = {}
    for setting in settings:
        match = re.fullmatch(r"(\w+)=(\d{1,18})", setting)
        if match is None or match[1] not in choices.LIMITS:
            raise InputError(f'--limit takes {listed(choices.LIMITS)}, as in nodes=100, not "{setting}"')
        limits[f"max_{match[1]}"] = int(match[2])
    return Limits(**limits)


Reading = Annotated[ReadOptions, Group(_read_options_of_one)]
ReadingPair = Annotated[PairOptions, Group(_read_options)]
ReadingMatrices = Annotated[
    ReadOptions, Group(_read_options_of_one, only=("format", "header", "separator", "encoding", "limits"))
]
ReadingMolecules = Annotated[
    PairOptions, Group(_read_options, only=("format", "header", "structure", "separator", "encoding", "limits"))
]
DETECTED = cast(ReadOptions, _read_options())
"""The value of each of these when none of its options is given."""


def each_of(reading: PairOptions) -> tuple[ReadOptions, ...]:
    return reading if isinstance(reading, tuple) else (reading,)


def check_paths(
    inputs: Iterable[str | None],
    *outputs: str | None,
    reading: PairOptions = DETECTED,
    pictures: tuple[str | None, ...] = (),
) -> None:
    """Refuse, before any work is done, what would fail or destroy an input at the end. None is a path not given."""
    for picture in pictures:
        if picture is not None:
            graphiso.output_format(picture, "picture")
    node_tables = [options.nodes for options in each_of(reading) if isinstance(options.nodes, str)]
    check_outputs([*outputs, *pictures], [path for path in (*inputs, *node_tables) if path is not None])


def check_csv_name(output: str | None, *, or_json: bool = False) -> None:
    """Refuse to save CSV under a name that promises another format."""
    suffix = _NOT_CSV.search(output or "")
    if suffix is None or (or_json and suffix[1].lower() == "json"):
        return
    if or_json:
        raise InputError(f"{output}: --output saves CSV or JSON")
    raise InputError(f"{output}: --output saves CSV; for JSON, give --json and redirect what is printed")
