"""The routes, the Python names, the commands and the settings may grow, but never break."""

import json

import pytest

from tests.compatibility import interface
from tests.compatibility.interface import COMMANDS, OPENAPI, PYTHON, openapi_breaks, python_breaks

GONE = object()


def test_the_api_breaks_no_client_of_the_snapshot():
    assert list(openapi_breaks(json.loads(OPENAPI.read_text()), interface.openapi_document())) == []


def test_the_package_breaks_no_user_of_the_snapshot():
    assert list(python_breaks(json.loads(PYTHON.read_text()), interface.python_names())) == []


def test_the_commands_and_settings_break_no_script_of_the_snapshot():
    assert list(python_breaks(json.loads(COMMANDS.read_text()), interface.command_names())) == []


@pytest.mark.parametrize(
    ("place", "value", "breaks"),
    [
        ("paths /v1/jobs get", GONE, True),
        ("paths /v1/jobs post responses 202", GONE, True),
        ("paths /v1/jobs get parameters", [], True),
        ("paths /v1/jobs put", {}, False),
        ("components schemas Cost properties total", GONE, True),
        ("components schemas Cost properties total type", "string", True),
        ("components schemas Cost properties tax", {"type": "number"}, False),
        ("components schemas Cost required", [], True),
        ("components schemas Limits required", ["seed"], True),
        ("components schemas Limits properties seconds maximum", 60, True),
        ("components schemas Limits properties seconds maximum", GONE, False),
        ("components schemas Limits properties seconds default", 60, True),
        ("components schemas Rules properties depot_return enum", ["any"], True),
        ("components schemas Rules properties depot_return enum", ["any", "home", "near"], False),
        ("components schemas Rules description", "Other words.", False),
    ],
)
def test_only_a_breaking_change_to_the_api_is_reported(place, value, breaks):
    old, new = (json.loads(OPENAPI.read_text()) for _ in range(2))
    *steps, last = place.split()
    parent = new
    for step in steps:
        parent = parent[step]
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value
    assert any(openapi_breaks(old, new)) == breaks


A, B = ["a", "POSITIONAL_OR_KEYWORD", True], ["b", "POSITIONAL_OR_KEYWORD", False]


@pytest.mark.parametrize(
    ("new", "breaks"),
    [
        ({}, True),
        ({"f": [A]}, True),
        ({"f": [B, A]}, True),
        ({"f": [A, B, ["c", "KEYWORD_ONLY", True]]}, True),
        ({"f": [A, B, ["c", "KEYWORD_ONLY", False]], "g": []}, False),
    ],
)
def test_only_a_breaking_change_to_the_package_is_reported(new, breaks):
    assert any(python_breaks({"f": [A, B]}, new)) == breaks
