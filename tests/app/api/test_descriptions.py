"""Every route, parameter and field in the OpenAPI document is described, with its unit."""

import re

import pytest

from tests.compatibility.interface import openapi_document

# By a word in a number's name: what its description must then mention.
UNITS = {
    "seconds": "second",
    "minutes": "minute",
    "hours": "hour",
    "km": r"\bkm\b|kilometre",
    "metres": "metre",
    "kw": r"\bkW\b",
    "kwh": r"\bkWh\b",
    "size": "byte",
    "lat": "degree",
    "lon": "degree",
    "cost": "money",
}


@pytest.fixture(scope="module")
def document():
    return openapi_document()


def described_things(node, place=""):
    """Each operation, parameter and field, at any depth, as its place, its name and itself."""
    if isinstance(node, list):
        for item in node:
            yield from described_things(item, place)
    elif isinstance(node, dict):
        if "operationId" in node:
            yield place, "", node
        if "in" in node and "name" in node:
            yield place, node["name"], node
        for key, child in node.items():
            if key == "properties":
                for name, field in child.items():
                    yield place, name, field
                    yield from described_things(field, f"{place}.{name}")
            elif key not in ("default", "example", "examples"):
                yield from described_things(child, f"{place} {key}")


def is_a_number(thing):
    schema = thing.get("schema", thing)
    return any(form.get("type") in ("integer", "number") for form in schema.get("anyOf", [schema]))


def test_everything_has_a_description(document):
    things = list(described_things(document))
    assert len(things) > 400
    assert [f"{place} {name}" for place, name, it in things if not it.get("description")] == []


def test_every_quantity_is_described_with_its_unit(document):
    lacking = [
        f"{place} {name}: {thing.get('description')}"
        for place, name, thing in described_things(document)
        for word in name.split("_")
        if is_a_number(thing) and word in UNITS
        if not re.search(UNITS[word], thing.get("description", ""), re.IGNORECASE)
    ]
    assert lacking == []
