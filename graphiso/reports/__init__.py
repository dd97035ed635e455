"""Pictures of results."""

from importlib.util import find_spec

from graphiso.errors import MissingExtraError

if find_spec("matplotlib") is None:
    raise MissingExtraError("drawing", "matplotlib", "plot")
