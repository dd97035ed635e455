"""Options that several commands share, so that they are spelled and explained alike."""

import os
import re
from typing import Annotated

from typer import Argument, Option

from graphiso.errors import InputError
from graphiso.formats.options import Limits, ReadOptions

_READING = "Reading files"

First = Annotated[str, Argument(metavar="A", help="A file; - is standard input, FILE#3 the third graph in FILE.")]
Second = Annotated[str, Argument(metavar="B", help="The file to compare it with.")]
NodeAttrs = Annotated[
    list[str] | None,
    Option("--node-attr", metavar="KEY", help="A node attribute that must agree. Repeatable."),
]
EdgeAttrs = Annotated[
    list[str] | None,
    Option("--edge-attr", metavar="KEY", help="An edge attribute that must agree. Repeatable."),
]
Seed = Annotated[int, Option(metavar="N", help="For the random choices. The same seed gives the same result.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", help="Stop after this long.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Verbose = Annotated[bool, Option("--verbose", "-v", help="Show everything in full.")]

Format = Annotated[
    str | None,
    Option("--format", metavar="NAME", help="Overrule the detected format.", rich_help_panel=_READING),
]
Directed = Annotated[
    bool | None, Option("--directed/--undirected", help="Read every edge this way.", rich_help_panel=_READING)
]
Header = Annotated[
    bool | None,
    Option("--header/--no-header", help="Whether a table names its columns.", rich_help_panel=_READING),
]
Encoding = Annotated[
    str | None,
    Option(metavar="NAME", help="Of text that is not UTF-8, such as cp1251.", rich_help_panel=_READING),
]
ParseNumbers = Annotated[
    bool,
    Option("--parse-numbers", help='Take attribute text such as "1.0" as a number.', rich_help_panel=_READING),
]
Limit = Annotated[
    list[str] | None,
    Option(
        metavar="WHAT=N",
        help="Change a limit: bytes, nodes, edges, depth, expansion.",
        rich_help_panel=_READING,
    ),
]


def read_options(
    format: str | None,
    directed: bool | None,
    header: bool | None,
    encoding: str | None,
    parse_numbers: bool,
    limit: list[str] | None,
) -> ReadOptions:
    limits = {}
    for setting in limit or ():
        match = re.fullmatch(r"(bytes|nodes|edges|depth|expansion)=(\d{1,18})", setting)
        if match is None:
            raise InputError(f'--limit takes bytes, nodes, edges, depth or expansion, as in nodes=100, not "{setting}"')
        limits[f"max_{match[1]}"] = int(match[2])
    return ReadOptions(
        format=format,
        directed=directed,
        header=header,
        encoding=encoding,
        parse_numbers=parse_numbers,
        limits=Limits(**limits),
    )


def check_paths(inputs: list[str], *outputs: str | None) -> None:
    """Refuse, before any work is done, what would fail or destroy an input at the end."""
    if inputs.count("-") > 1:
        raise InputError("standard input can be read only once")
    taken = {os.path.realpath(re.sub(r"#\d+$", "", path)) for path in inputs} | set(map(os.path.realpath, inputs))
    for output in outputs:
        if output is None:
            continue
        if os.path.realpath(output) in taken:
            raise InputError(f"{output}: this command already uses that file, so it will not overwrite it")
        if os.path.isdir(output) or not os.path.isdir(os.path.dirname(output) or "."):
            cause = "it is a folder" if os.path.isdir(output) else "its folder does not exist"
            raise InputError(f"{output}: cannot be written: {cause}")
        taken.add(os.path.realpath(output))
