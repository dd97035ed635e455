"""The exceptions that graphiso raises on purpose, and its warning."""


class GraphisoError(Exception):
    """The base of them all."""


class InputError(GraphisoError, ValueError):
    """A file, graph, matrix or option cannot be used. The message names the place and the cause."""


class SolverError(GraphisoError, RuntimeError):
    """No numerical solver could finish a subproblem."""


class UndecidedError(GraphisoError):
    """A yes or no was asked of a comparison that gave neither."""


class TimedOutError(GraphisoError, TimeoutError):
    """The time limit ran out in a call that has no partial answer to return."""


class ReadingWarning(UserWarning):
    """A note on how an input was read, from a call whose result has no place for notes."""


class MissingExtraError(GraphisoError, ImportError):
    """A feature needs a package that is not installed. The message gives the command."""

    def __init__(self, feature: str, package: str = "", extra: str = "") -> None:
        remedy = f'run: pip install {package} (or, in graphiso\'s folder: pip install ".[{extra}]")'
        super().__init__(f"{feature} needs {package}; {remedy}" if package else feature)
