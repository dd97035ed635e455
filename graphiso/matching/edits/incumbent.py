"""The best mapping and the best bound so far. Both are valid at every moment."""

from __future__ import annotations

from fractions import Fraction

from graphiso.matching.edits.question import Partners, Question
from graphiso.matching.edits.script import completed, script_of


class Incumbent:
    def __init__(self, question: Question, start: Partners, method: str) -> None:
        self.question = question
        self.script = script_of(question, start)
        self.method = method
        self.bound = Fraction(0)
        self.bound_method = "counts"
        self.must_differ = False
        """Whether it is proved that some edit is needed, even if it costs nothing."""
        self.tolerance = Fraction(0)
        """The share of the cost that the exact search cannot close, because it had to round the costs."""

    @property
    def is_optimal(self) -> bool:
        return self.script.cost - self.bound <= self.tolerance * self.script.cost

    def offer(self, partners: Partners, method: str) -> None:
        """Of two mappings that cost the same, the one with fewer edits is kept, and otherwise the earlier."""
        script = script_of(self.question, completed(self.question, partners))
        if (script.cost, script.total) < (self.script.cost, self.script.total):
            self.script, self.method = script, method

    def prove(self, bound: Fraction, method: str) -> None:
        if bound > self.bound:
            self.bound, self.bound_method = bound, method
            self.must_differ = True
