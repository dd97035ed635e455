"""What a caller insists on, of two graphs. A valid proof of another statement is no answer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from graphiso._base import nonnegative
from graphiso.certificates.document import Rejection
from graphiso.errors import InputError
from graphiso.graph import Attributes


@dataclass(frozen=True)
class Question:
    """None leaves a part open, and a `weight` of False asks for no weight."""

    attributes: Attributes | None = None
    weight: str | Literal[False] | None = None
    gamma: float | None = None

    def __post_init__(self) -> None:
        if not (self.weight is None or self.weight is False or isinstance(self.weight, str)):
            raise InputError(f"the weight must be an attribute's name, or False for none, not {self.weight!r}")
        if self.gamma is not None:
            nonnegative(self.gamma, "gamma")

    @property
    def is_about_graphs(self) -> bool:
        """Molecules have no attributes and no weight to name."""
        return self.attributes is not None or isinstance(self.weight, str) or self.gamma is not None

    def check_attributes(self, compared: Attributes) -> None:
        if self.attributes is None:
            return
        for kind, has, wants in zip(("node", "edge"), compared, self.attributes, strict=True):
            if has != wants:
                raise Rejection(f"the certificate compares the {kind} attributes {list(has)}, not {list(wants)}")

    def check_weight(self, weight: str | None, gamma: float | None) -> None:
        has = "no weight" if weight is None else f'the weight "{weight}"'
        if self.weight is False and weight is not None:
            raise Rejection(f"the certificate has {has}, and the question has none")
        if isinstance(self.weight, str) and self.weight != weight:
            raise Rejection(f'the certificate has {has}, not "{self.weight}"')
        if self.gamma is not None and weight is None:
            raise Rejection("the certificate has no weight, and so no gamma")
        if self.gamma is not None and float(self.gamma) != gamma:
            raise Rejection(f"the certificate has gamma = {gamma}, not {self.gamma}")
