"""An XML parser that streams, never fetches anything, and expands entities only within a bound."""

from xml.parsers import expat

from graphiso.errors import InputError
from graphiso.formats.source import Source

_MAX_ENTITY = 256
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
    )
}


class XmlReader:
    """Subclasses set the handlers of `parser`, then call `parse`."""

    def __init__(self, source: Source, format_name: str) -> None:
        self.source = source
        self.format_name = format_name
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.EntityDeclHandler = self._declare_entity
        self.parser.SkippedEntityHandler = self._skip_entity
        self._blank_lines = 0

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self._blank_lines

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)

    def parse(self) -> None:
        started = False
        try:
            for chunk in self.source.text_chunks():
                if not started:  # editors put blank lines before the declaration, which XML forbids
                    text = chunk.lstrip()
                    self._blank_lines += chunk.count("\n", 0, len(chunk) - len(text))
                    if text and not text.startswith("<"):
                        raise self.error(f"this is not {self.format_name}: it does not start with an XML tag")
                    chunk, started = text, bool(text)
                self.parser.Parse(chunk, False)
            if not started:
                raise self.source.error("the file is empty")
            self.parser.Parse("", True)
        except expat.ExpatError as error:
            cause = f"the XML is not well-formed: {expat.ErrorString(error.code)}"
            cause = "the file is cut off: its XML ends early" if error.code in _ENDS_EARLY else cause
            raise self.source.error(cause, error.lineno + self._blank_lines) from None

    def _declare_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise self.error(f'the entity "{name}" refers to another file, which is never fetched')
        if is_parameter or "&" in value or len(value) > _MAX_ENTITY:
            raise self.error(f'the entity "{name}" is nested or longer than {_MAX_ENTITY} characters')

    def _skip_entity(self, name: str, _: bool) -> None:
        raise self.error(f'the entity "{name}" is not defined in the file')


def local_name(tag: str) -> str:
    return tag.rpartition(":")[2]
