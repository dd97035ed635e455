"""The graph edit distance, with the edits and a proved lower bound."""

from graphiso.matching.edits.changes import Change
from graphiso.matching.edits.pipeline import diff
from graphiso.matching.edits.result import Diff

__all__ = ["Change", "Diff", "diff"]
