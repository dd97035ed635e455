"""Small helpers for messages."""

import math
import re

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_ROUNDED_FROM = 10**24  # with its commas, a longer number would fill half a line


def printable(text: object, limit: int | None = None) -> str:
    """The text on one line, with control characters spelled out so that no terminal obeys them."""
    shown = str(text)
    if limit is not None and len(shown) > limit:
        shown = shown[: limit - 3] + "..."
    if shown.isprintable():
        return shown
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in shown)


def without_controls(text: str) -> str:
    """The text with those characters spelled out that a terminal obeys, or that turn the text around them."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    if count != 1:
        noun = plural or f"{noun}s"
    return f"{count:,} {noun}"


def dimensions(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape))


def big_number(number: int) -> str:
    """In full where a person could read it, and otherwise rounded."""
    if number < _ROUNDED_FROM:
        return f"{number:,}"
    exponent, fraction = divmod(math.log10(number), 1)
    digits, _, carry = f"{10**fraction:.3e}".partition("e")  # 9.9999 rounds up to the next power of ten
    return f"about {digits}e{int(exponent) + int(carry)}"
