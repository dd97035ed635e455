"""What a caller can settle about reading a file."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on one file. Past any of them, reading stops with an `InputError`."""

    max_bytes: int = 8 << 30
    """After decompression."""
    max_nodes: int = 20_000_000
    max_edges: int = 500_000_000
    """Also bounds the entries of a dense matrix."""
    max_depth: int = 200
    """Of nested elements, lists or subgraphs."""
    max_expansion: int = 500
    """How many times its own size a compressed file may grow to. The first 64 MiB are free."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keyword arguments of `read`. None leaves a question to the file."""

    format: str | None = None
    directed: bool | None = None
    """True reads edge lists as directed, and turns an undirected edge into two arcs. False does the reverse."""
    header: bool | None = None
    """Whether a table's first row names its columns."""
    encoding: str | None = None
    parse_numbers: bool = False
    """Treat attribute text such as "1.0" as a number, even where the file calls it text."""
    limits: Limits = field(default_factory=Limits)
