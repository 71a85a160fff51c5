"""Keeps a spreadsheet from running a user's text as a formula, in a way that can be undone."""

import re

_START = r"[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]"
# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_AFTER_SEPARATOR, _INSIDE = r"(?<=[;\t\r\n])", r'[ "]*[=+\-@]'

_TO_GUARD = re.compile(f"^(?={_START})|{_AFTER_SEPARATOR}(?={_INSIDE})")
_GUARDS = re.compile(f"^'(?={_START})|{_AFTER_SEPARATOR}'(?={_INSIDE})")


def guarded(text: str) -> str:
    """The text with an apostrophe wherever a formula could start."""
    return _TO_GUARD.sub("'", text)


def unguarded(text: str) -> str:
    return _GUARDS.sub("", text)
