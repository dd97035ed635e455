"""Files to graphs or matrices, one module a format.

`detection` tells the format, its reader gives a graph, and `finishing` applies the options and records the reading.
"""

from typing import TYPE_CHECKING

from graphiso._base import lazy_members

if TYPE_CHECKING:
    from graphiso.formats import graph6
    from graphiso.formats._bits import small_graph6
    from graphiso.formats.detection import format_of, reader_of
    from graphiso.formats.direction import return_arcs
    from graphiso.formats.finishing import finished, reading_of
    from graphiso.formats.matrices import read_matrix
    from graphiso.formats.molecules.files import molecule_records, picked_record, records_of, stored_format
    from graphiso.formats.molecules.recognition import (
        file_holds_molecules,
        molecule_format,
        refuse_molecules,
        table_format,
    )
    from graphiso.formats.molecules.records import NO_STRUCTURE, MoleculeReading, MoleculeRecord
    from graphiso.formats.molecules.writing import write_records
    from graphiso.formats.names import pick, split_name, split_number, split_part
    from graphiso.formats.options import FileKeywords, Limits, PairOptions, ReadOptions
    from graphiso.formats.reading import as_graph, graph_in, load, load_and_warn, load_pair, read, read_all, warn
    from graphiso.formats.registry import by_extension, extension_of
    from graphiso.formats.seeds import read_seeds
    from graphiso.formats.source import Source
    from graphiso.formats.writing import graph_format, matrix_format, write, write_all, write_matrix
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        {
            "_bits": "small_graph6",
            "detection": "format_of reader_of",
            "direction": "return_arcs",
            "finishing": "finished reading_of",
            "graph6": "graph6",
            "matrices": "read_matrix",
            "molecules.files": "molecule_records picked_record records_of stored_format",
            "molecules.recognition": "file_holds_molecules molecule_format refuse_molecules table_format",
            "molecules.records": "NO_STRUCTURE MoleculeReading MoleculeRecord",
            "molecules.writing": "write_records",
            "names": "pick split_name split_number split_part",
            "options": "Limits PairOptions FileKeywords ReadOptions",
            "reading": "as_graph graph_in load load_pair read read_all warn load_and_warn",
            "registry": "by_extension extension_of",
            "seeds": "read_seeds",
            "source": "Source",
            "writing": "graph_format matrix_format write write_all write_matrix",
        },
    )

__all__ = [
    "NO_STRUCTURE",
    "FileKeywords",
    "Limits",
    "MoleculeReading",
    "MoleculeRecord",
    "PairOptions",
    "ReadOptions",
    "Source",
    "as_graph",
    "by_extension",
    "extension_of",
    "file_holds_molecules",
    "finished",
    "format_of",
    "graph6",
    "graph_format",
    "graph_in",
    "load",
    "load_and_warn",
    "load_pair",
    "matrix_format",
    "molecule_format",
    "molecule_records",
    "pick",
    "picked_record",
    "read",
    "read_all",
    "read_matrix",
    "read_seeds",
    "reader_of",
    "reading_of",
    "records_of",
    "refuse_molecules",
    "return_arcs",
    "small_graph6",
    "split_name",
    "split_number",
    "split_part",
    "stored_format",
    "table_format",
    "warn",
    "write",
    "write_all",
    "write_matrix",
    "write_records",
]
