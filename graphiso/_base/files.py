"""Writing a file whole or not at all."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from graphiso.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
JsonObject: TypeAlias = dict[str, Any]
"""What `json.dumps` writes as an object. Its values are text, numbers, booleans, None, and lists and dicts of those."""


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only if the block ends well."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:100]}.{os.getpid()}.tmp"
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or device must not be replaced
            with open(path, "wb") as stream:
                yield stream
            return
        with open(draft, "wb") as stream:
            yield stream
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be written: {cause_of(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def save(path: PathLike, parts: Iterable[bytes]) -> None:
    """Write the parts, compressed if the name ends in .gz, .bz2 or .xz."""
    module = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}.get(os.path.splitext(path)[1].lower())
    with replacing(path) as stream:
        if module is None:
            stream.writelines(parts)
        else:
            stream.write(import_module(module).compress(b"".join(parts)))


def check_outputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike]) -> None:
    """Refuse, before any work is done, what would fail or destroy an input at the end."""
    paths = [os.fspath(path) for path in inputs]
    if paths.count("-") > 1:
        raise InputError("standard input can be read only once")
    files = [re.sub(r"#[^#]+$", "", path) for path in paths]  # FILE#3 is a part of FILE
    taken = {os.path.realpath(path) for path in paths + files}
    for output in outputs:
        if output is None:
            continue
        if os.path.realpath(output) in taken:
            raise InputError(f"{output}: this command already uses that file, so it will not overwrite it")
        if os.path.isdir(output):
            raise InputError(f"{output}: cannot be written: it is a folder")
        if not os.path.isdir(os.path.dirname(output) or "."):
            raise InputError(f"{output}: cannot be written: its folder does not exist")
        taken.add(os.path.realpath(output))


def as_path(path: Any) -> str:
    """A user's argument that must name a file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path must be text or a Path, not {type(path).__name__}")
    return os.fspath(path)


def cause_of(error: OSError) -> str:
    cause = error.strerror or str(error)
    return cause[:1].lower() + cause[1:]
