"""The exceptions that graphiso raises on purpose, and its warning."""


class GraphisoError(Exception):
    """The base of every exception that graphiso raises on purpose.

    Examples
    --------
    >>> import graphiso
    >>> try:
    ...     graphiso.read("absent.graphml")
    ... except graphiso.GraphisoError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(GraphisoError, ValueError):
    """A file, graph, matrix or option cannot be used. The message names the place and the cause.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.as_graph([[0, float("nan")], [1, 0]])
    Traceback (most recent call last):
    graphiso.errors.InputError: the matrix has NaN in row 1, column 2
    """


class SolverError(GraphisoError, RuntimeError):
    """No numerical solver could finish a subproblem. Another `solver` or `method` may succeed.

    Examples
    --------
    >>> import graphiso
    >>> issubclass(graphiso.SolverError, RuntimeError)
    True
    """


class UndecidedError(GraphisoError):
    """A yes or no was asked of a result that has neither. Look at its `verdict` instead.

    Examples
    --------
    >>> import graphiso
    >>> result = graphiso.check([[0, 1], [1, 0]], [[0, 1], [1, 0]], timeout=0)
    >>> try:
    ...     bool(result)
    ... except graphiso.UndecidedError:
    ...     print(result.verdict)
    undecided
    """


class TimedOutError(GraphisoError, TimeoutError):
    """The time limit ran out in a call that has no partial answer to return.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.canonical_hash([[0, 1], [1, 0]], timeout=0)
    Traceback (most recent call last):
    graphiso.errors.TimedOutError: the time limit ran out
    """


class ReadingWarning(UserWarning):
    """A note on how an input was read, from a call whose result has no place for notes.

    Examples
    --------
    To refuse any input that needed a note:

    >>> import warnings, graphiso
    >>> with warnings.catch_warnings(action="error", category=graphiso.ReadingWarning):
    ...     graphiso.is_isomorphic([[0, 1], [1, 0]], [[0, 1], [1, 0]])
    True
    """


class MissingExtraError(GraphisoError, ImportError):
    """A feature needs a package that is not installed. The message gives the command.

    Parameters
    ----------
    feature, package, extra : str
        What was asked for, the package that it needs, and graphiso's extra that brings it.

    Examples
    --------
    >>> import graphiso
    >>> str(graphiso.MissingExtraError("a picture", "matplotlib", "plot")).partition(" (")[0]
    'a picture needs matplotlib; run: pip install matplotlib'
    """

    def __init__(self, feature: str, package: str = "", extra: str = "") -> None:
        remedy = f'run: pip install {package} (or, in graphiso\'s folder: pip install ".[{extra}]")'
        super().__init__(f"{feature} needs {package}; {remedy}" if package else feature)
