"""Whether a file holds molecules. Every table of edges passes through here, so the first look is a cheap one."""

from __future__ import annotations

import os
import re
from contextlib import closing
from typing import TYPE_CHECKING

from graphiso.errors import InputError
from graphiso.formats.detection import format_of
from graphiso.formats.names import split_part
from graphiso.formats.options import ReadOptions
from graphiso.formats.registry import MOLECULE_FORMATS, XYZ_START, by_content, by_extension, extension_of
from graphiso.formats.source import Source

if TYPE_CHECKING:
    from graphiso.formats.tables.table import Table

_PDB_ATOM = r"(?m)^(?:ATOM  |HETATM)[ \d]{4}\d .{18}(?:[ \d-]{4}\.\d{3}){3}"
_CONTENTS = {
    "mol2": r"(?m)^@<TRIPOS>",
    "mol": r"\A(?:[^\n]*\n){3,6}?[ \d]{6}[^\n]*V[23]000|\A[^\",]*?\nM  END",
    "pdbqt": _PDB_ATOM + r".{16}[ +\d-]{2}\.\d{3} [A-Z]",
    "pdb": _PDB_ATOM + r"|\AHEADER {4}.{40}\d\d-[A-Z]{3}-\d\d",
    "xyz": XYZ_START,
}
_TEXT_HEAD = 16384  # bytes that `Source.text_head` shows; the last line of a longer file is cut short
_PART_HEAD = 1 << 20  # bytes of each part of a workbook that are searched for a hint
_HINT = re.compile(r"(?i:smi|inchi|structure)|CC|[Cc]1[Cc(=]|[CcN][(=#]|\[[A-Z]|M  END")


def molecule_format(path: str, format: str | None = None) -> str | None:
    """The kind of molecules that the option or the extension promises, if any."""
    return MOLECULE_FORMATS.get(format.lower() if format else extension_of(re.sub(r"#\d+$", "", path)))


def table_format(path: str, format: str | None) -> str | None:
    """Gives "table" if the option or the extension promises a table that need not be a graph's."""
    word = format.lower() if format else extension_of(path)
    return "table" if word == "table" or by_extension(word) in ("table", "xlsx") else None


def format_by_content(source: Source) -> str | None:
    if table_format(source.path, source.options.format):
        return None
    return next((kind for kind, pattern in _CONTENTS.items() if re.search(pattern, source.text_head)), None)


def file_holds_molecules(path: str, options: ReadOptions) -> bool:
    """By the options, the name, and then the start of a regular file. A pipe cannot be read twice."""
    file, sheet, _ = split_part(path)
    kind = molecule_format(path, options.format)
    if kind is not None and (kind != "xyz" or options.format or not os.path.isfile(file)):
        return True
    is_table = table_format(file, options.format) is not None
    if not is_table and (options.format or by_extension(extension_of(file))):
        return False
    if options.structure is not None:
        return True
    if options.source is not None or not os.path.isfile(file):
        return False
    with closing(Source(file, options)) as source:
        try:
            if source.head.startswith(b"PK\x03\x04"):
                return _workbook_holds_molecules(source, sheet)
            if not is_table and (by_content(source.head, source.text_head) not in (None, "lad")):
                return False
            return format_by_content(source) is not None or _start_holds_molecules(source)
        except InputError:  # whichever reader gets the file will say what is wrong
            return False


def _sheet_of_molecules(source: Source, sheet: str | None) -> Table | None:
    if by_content(source.head, "") != "xlsx":
        return None
    data = source.data()
    if not _workbook_hints(data):
        return None
    from graphiso.formats.molecules import tables

    return tables.sheet_of_molecules(Source(source.path, source.options, content=data), sheet)


def _workbook_hints(data: bytes) -> bool:
    """From the start of its strings and sheets, which spares loading a workbook of edges twice."""
    import io
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [name for name in archive.namelist() if re.match("xl/(sharedStrings|worksheets/sheet)", name)]
            starts = (archive.open(name).read(_PART_HEAD).decode(errors="replace") for name in parts)
            return any(_HINT.search(re.sub("<[^>]*>?", " ", start)) for start in starts)
    except Exception:  # each codec has errors of its own, and the reader of workbooks reports them
        return False


def _workbook_holds_molecules(source: Source, sheet: str | None) -> bool:
    table = _sheet_of_molecules(source, sheet)
    if table is None:
        return False
    from graphiso.formats.molecules import tables

    return tables.layout_of(table) is not None


def _start_holds_molecules(source: Source) -> bool:
    table = _start_as_table(source)
    if table is None:
        return False
    from graphiso.formats.molecules import tables

    layout = tables.layout_of(table)
    if layout is not None and layout.doubt is not None:
        return table_format(source.path, source.options.format) is not None  # the reader of either kind refuses it
    return layout is not None


def _start_as_table(source: Source) -> Table | None:
    """The whole rows in the first bytes, if anything in them hints at molecules."""
    text = source.text_head
    if not _HINT.search(text):
        return None
    from graphiso.formats.molecules import tables

    if len(source.head) > _TEXT_HEAD and "\n" in text.strip():
        text = text.rpartition("\n")[0]
        while text.count('"') % 2 and "\n" in text:
            text = text.rpartition("\n")[0]
    try:
        return tables.split(Source(source.path, source.options, content=b""), text)
    except InputError:
        return None


def refuse_molecules(source: Source, sheet: str | None = None) -> None:
    """Before a graph is read: a table of compounds would pass for a list of edges from ids to structures."""
    options = source.options
    if options.source is not None or format_of(source) not in ("table", "xlsx"):
        return
    if options.structure is not None:
        raise source.error("--structure is for molecules, which graphiso.chemistry reads")
    table = None
    if not source.head.startswith(b"PK\x03\x04"):
        table = _start_as_table(source)
    elif os.path.isfile(source.path):
        with closing(Source(source.path, options)) as again:
            table = _sheet_of_molecules(again, sheet)
    if table is None:
        return
    from graphiso.formats.molecules import tables

    layout = tables.layout_of(table)
    if layout is None:
        return
    if layout.doubt is not None:
        raise tables.either_way(table, layout)
    raise source.error(
        f"it holds molecules, which can be compared only with molecules (graphiso.chemistry, or --structure "
        f"{layout.column + 1}); to read it as a graph, name the ends with --source and --target"
    )
