"""Streams an XML file as small trees, one for each object that a reader asks for.

No entity is expanded and nothing is fetched: a file that declares an entity is refused.
"""

import codecs
import re
from collections.abc import Callable, Iterator, Mapping
from xml.parsers import expat

from solver.io import limits
from solver.io.encoding import STRAY_BYTES, unicode_encoding
from solver.io.findings import refusal
from solver.io.translation.parts import Part

MAX_DEPTH = 100
MAX_OBJECT_ELEMENTS = 1_000_000
MAX_TEXT_CHARACTERS = 2**16
"""More of one element's text is passed over. Only geometry, which is not read, is that long."""

_CHUNK_BYTES = 2**18
_MAX_TAG_BYTES = 2**24
_ROOT = re.compile(r"<([\w.-]+:)?PublicationDelivery[\s>]")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")
_KEPT = ("AvailabilityCondition", "ValidBetween")
"""These stay in their frame, as they hold for the objects that follow them."""


def begins_netex(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith("<") and _ROOT.search(text) is not None


class Element:
    """An element, named without its namespace. Its ancestors hold what came before it."""

    __slots__ = ("attributes", "children", "line", "name", "parent", "text")

    def __init__(
        self, name: str, attributes: dict[str, str], line: int, parent: "Element | None"
    ) -> None:
        self.name, self.attributes, self.line, self.parent = name, attributes, line, parent
        self.text = ""
        self.children: list[Element] = []

    @property
    def id(self) -> str:
        return self.attributes.get("id", "").strip()

    @property
    def target(self) -> str:
        """The id that a reference names."""
        return self.attributes.get("ref", self.text).strip()

    def child(self, name: str) -> "Element | None":
        for child in self.children:
            if child.name == name:
                return child
        return None

    def items(self, name: str) -> list["Element"]:
        """The members of a list, such as `passingTimes`."""
        found = self.child(name)
        return found.children if found else []

    def value(self, *path: str) -> str:
        """The text at the end of a path of names, or ""."""
        element: Element | None = self
        for name in path:
            element = element.child(name) if element else None
        if element is None:
            return ""
        # Since NeTEx 2, a name may hold a Text for each language.
        return element.text.strip() or (element.value("Text") if element.children else "")

    def ref(self, *endings: str) -> str:
        """The id in the first reference whose name ends in one of `endings`, or ""."""
        for child in self.children:
            if child.name.endswith(endings):
                return child.target
        return ""

    def ancestors(self) -> Iterator["Element"]:
        element = self.parent
        while element:
            yield element
            element = element.parent


Handlers = Mapping[str, Callable[[Element], None]]


def stream(part: Part, handlers: Handlers, encoding: str | None) -> None:
    """Hands each element that `handlers` names to its handler, once it is whole, and forgets it."""
    trees = _Trees(part.path, handlers)
    decoder = codecs.getincrementaldecoder(_encoding(part, encoding))(STRAY_BYTES)
    try:
        with part.open() as file:
            chunk, unparsed = decoder.decode(file.read(_CHUNK_BYTES)).lstrip(), 0
            while chunk:
                before = trees.parser.CurrentByteIndex
                trees.parser.Parse(chunk, False)
                unparsed = (unparsed + len(chunk)) * (trees.parser.CurrentByteIndex == before)
                if unparsed > _MAX_TAG_BYTES:
                    raise limits.over_limit(part.path, "characters in a tag", _MAX_TAG_BYTES)
                chunk = decoder.decode(file.read(_CHUNK_BYTES))
        trees.parser.Parse("", True)
    except expat.ExpatError as error:
        message = f"the XML is broken or cut off ({expat.ErrorString(error.code)}); export it again"
        raise refusal("unreadable_xml", message, part.path, error.lineno) from None
    except UnicodeError as error:
        raise refusal("unreadable_xml", f"cannot be decoded: {error}", part.path) from None


def _encoding(part: Part, given: str | None) -> str:
    """Bytes that are plainly Unicode count for more than the declaration."""
    head = part.head(_CHUNK_BYTES)
    found = unicode_encoding(head)
    if found and (found != "utf-8" or not head.isascii()):
        return found
    declared = _DECLARED_ENCODING.match(head)
    name = given or (declared[1].decode() if declared else "utf-8")
    try:
        return name if b"<a>\\u0041+".decode(name) == "<a>\\u0041+" else "utf-8"
    except (LookupError, ValueError):
        return "utf-8"


class _Trees:
    def __init__(self, file: str, handlers: Handlers) -> None:
        self._file, self._handlers = file, handlers
        self._current = Element("", {}, 0, None)
        self._open_objects = self._held = 0
        self._marks: list[int] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self._current = Element(name, attributes, self.parser.CurrentLineNumber, self._current)
        self._marks.append(self._held)
        self._held += 1
        if name in self._handlers:
            self._open_objects += 1
        if len(self._marks) > MAX_DEPTH:
            raise limits.over_limit(self._file, "levels of elements", MAX_DEPTH)
        if self._held > MAX_OBJECT_ELEMENTS:
            raise limits.over_limit(self._file, "elements in one object", MAX_OBJECT_ELEMENTS)

    def _text(self, text: str) -> None:
        element = self._current
        if not element.children and len(element.text) < MAX_TEXT_CHARACTERS:
            element.text += text

    def _end(self, _: str) -> None:
        element, held_before = self._current, self._marks.pop()
        assert element.parent is not None
        self._current = element.parent
        if handler := self._handlers.get(element.name):
            self._open_objects -= 1
            handler(element)
        passed_over = handler or "id" in element.attributes
        if self._open_objects or not passed_over or element.name in _KEPT:
            element.parent.children.append(element)
        else:
            self._held = held_before
            _unlink(element)

    def _refuse_entity(self, *_: object) -> None:
        message = "it uses XML entities of its own, which are not read; export it without a DOCTYPE"
        raise refusal("unreadable_xml", message, self._file, self.parser.CurrentLineNumber)


def _unlink(element: Element) -> None:
    """Frees a tree at once, which its links to parents would leave to the garbage collector."""
    for child in element.children:
        if child.children:
            _unlink(child)
    element.children = []
