"""Characters that GML and Pajek spell as HTML does, such as &#34; and &eacute;."""

import re
import sys
from html.entities import html5

_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,32}));")
_SURROGATES = range(0xD800, 0xE000)  # no characters, and no encoding can write them


def without_entities(text: str, *, named: bool = True) -> str:
    """`html.unescape` would drop control characters, and find "&not" in "&notes;"."""

    def meaning(entity: re.Match[str]) -> str:
        decimal, hexadecimal, name = entity.groups()
        if name:
            return html5.get(f"{name};", entity[0]) if named else entity[0]
        code = int(decimal) if decimal else int(hexadecimal, 16)
        return entity[0] if code > sys.maxunicode or code in _SURROGATES else chr(code)

    return _ENTITY.sub(meaning, text)
