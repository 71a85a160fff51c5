from pydantic import Field

from solver.described import Described


class Stop(Described):
    name: str
    """What it is called."""
    code: str = Field("", description="Its own words.")
    """Words that give way."""


class Run(Stop):
    origin: Stop = Field(alias="from")
    """Where it
    starts."""
    km: float = 0


def test_a_schema_has_the_docstrings_of_own_inherited_and_renamed_fields():
    properties = Run.model_json_schema()["properties"]
    assert {name: each.get("description") for name, each in properties.items()} == {
        "name": "What it is called.",
        "code": "Its own words.",
        "from": "Where it\nstarts.",
        "km": None,
    }
