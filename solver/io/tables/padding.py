"""Numbers that an xlsx format pads with zeros, as the text that the sheet shows: 007 for 7."""

import re
from collections.abc import Mapping

_FORMAT = re.compile(rb"<(?:\w+:)?numFmt\s[^<>]*+>")
_STYLES = re.compile(rb"</?(?:\w+:)?cellXfs\b")
_STYLE = re.compile(rb"<(?:\w+:)?xf\b[^<>]*+>")
_WHOLE_NUMBER_CELL = re.compile(
    rb"(<(?:\w+:)?c)(\s[^<>]*+)(?<!/)>"
    rb"(\s*+(?:<(?:\w+:)?f\b[^<>]*+>(?:[^<>]*+</(?:\w+:)?f>)?)?\s*+<(?:\w+:)?v>)([0-9]{1,15})(?=<)"
)
_NUMBER_TYPE = re.compile(rb"""\st=["']n["']""")


def padded_styles(styles: bytes) -> dict[bytes, int]:
    """The digits that each style pads to, by the style's number, from xl/styles.xml."""
    codes = {
        attribute(tag, b"numFmtId"): attribute(tag, b"formatCode")
        for tag in _FORMAT.findall(styles)
    }
    cell_styles = b"".join(_STYLES.split(styles)[1:2])
    used = (codes.get(attribute(tag, b"numFmtId"), b"") for tag in _STYLE.findall(cell_styles))
    return {
        b"%d" % style: len(code)
        for style, code in enumerate(used)
        if re.fullmatch(rb"0{2,20}", code)
    }


def with_padding(sheet: bytes, digits: Mapping[bytes, int]) -> bytes:
    """A sheet's XML in which those numbers are text. They still read as numbers where due."""

    def pad(cell: re.Match[bytes]) -> bytes:
        tag, attributes, before, number = cell.groups()
        width = digits.get(attribute(attributes, b"s"), 0)
        if len(number) >= width or attribute(attributes, b"t") not in (b"", b"n"):
            return cell[0]
        untyped = _NUMBER_TYPE.sub(b"", attributes)
        return b'%s%s t="str">%s%s' % (tag, untyped, before, number.zfill(width))

    return _WHOLE_NUMBER_CELL.sub(pad, sheet) if digits else sheet


def attribute(tag: bytes, name: bytes) -> bytes:
    """An XML tag's value for a name, which is a pattern."""
    found = re.search(rb"""\s%s=["']([^"']*)""" % name, tag)
    return found[1] if found else b""
