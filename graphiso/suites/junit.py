"""Outcomes as JUnit XML, for CI servers."""

from collections.abc import Iterable
from xml.etree import ElementTree

from graphiso._base import PathLike, printable, replacing
from graphiso.suites.judging import Outcome

_TAGS = {"wrong": ("failure", "failures"), "error": ("error", "errors"), "undecided": ("skipped", "skipped")}


def write_junit(outcomes: Iterable[Outcome], path: PathLike) -> None:
    """Save outcomes as JUnit XML, with a test suite for each method and a test case for each pair.

    Parameters
    ----------
    outcomes : iterable of Outcome
        As `run` yields them. A wrong answer becomes a failure, and an undecided pair is skipped.
    path : str or path
        The file is written whole or not at all.

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from graphiso import suites
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "results.xml")
    ...     suites.write_junit(suites.run(suites.pairs("paper")), path)
    ...     path.read_text().count("<testcase")
    7
    """
    by_method: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        by_method.setdefault(outcome.method, []).append(outcome)
    root = ElementTree.Element("testsuites")
    for method, own in by_method.items():
        counts = {total: str(sum(outcome.result == result for outcome in own)) for result, (_, total) in _TAGS.items()}
        seconds = f"{sum(outcome.seconds for outcome in own):.3f}"
        suite = ElementTree.SubElement(root, "testsuite", counts, name=method, tests=str(len(own)), time=seconds)
        for outcome in own:
            name = printable(outcome.pair)
            seconds = f"{outcome.seconds:.3f}"
            case = ElementTree.SubElement(suite, "testcase", name=name, classname=f"graphiso.{method}", time=seconds)
            if outcome.result in _TAGS:
                ElementTree.SubElement(case, _TAGS[outcome.result][0], message=printable(outcome.detail))
    with replacing(path) as stream:
        ElementTree.ElementTree(root).write(stream, "utf-8", xml_declaration=True)
