"""Outcomes as JUnit XML, for CI servers."""

from collections.abc import Sequence
from xml.etree import ElementTree

from graphiso._base import PathLike, printable, replacing
from graphiso.suites.running import Outcome

_TAGS = {"wrong": ("failure", "failures"), "error": ("error", "errors"), "undecided": ("skipped", "skipped")}


def write_junit(outcomes: Sequence[Outcome], path: PathLike) -> None:
    root = ElementTree.Element("testsuites")
    for method in dict.fromkeys(outcome.method for outcome in outcomes):
        own = [outcome for outcome in outcomes if outcome.method == method]
        counts = {total: str(sum(outcome.result == result for outcome in own)) for result, (_, total) in _TAGS.items()}
        seconds = f"{sum(outcome.seconds for outcome in own):.3f}"
        suite = ElementTree.SubElement(root, "testsuite", counts, name=method, tests=str(len(own)), time=seconds)
        for outcome in own:
            name, seconds = printable(outcome.pair), f"{outcome.seconds:.3f}"
            case = ElementTree.SubElement(suite, "testcase", name=name, classname=f"graphiso.{method}", time=seconds)
            if outcome.result in _TAGS:
                ElementTree.SubElement(case, _TAGS[outcome.result][0], message=printable(outcome.detail))
    with replacing(path) as stream:
        ElementTree.ElementTree(root).write(stream, "utf-8", xml_declaration=True)
