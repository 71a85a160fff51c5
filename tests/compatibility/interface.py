"""The public interface as data, and which changes to it break its users.

`python -m tests.compatibility.interface` renews the snapshots. Do so after each release.
"""

import dataclasses
import inspect
import json
from pathlib import Path

import typer
from pydantic import BaseModel

import omloop
from app.api.main import create_app
from app.api.service import Service
from app.cli.main import app
from app.settings import Settings

OPENAPI = Path(__file__).with_name("openapi.json")
PYTHON = Path(__file__).with_name("python.json")
COMMANDS = Path(__file__).with_name("commands.json")
_LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


def openapi_document():
    service = Service(Settings(), "unix:///never-connected", is_closing=lambda: True)
    return create_app(service).openapi()


def python_names():
    """Each public name and member, with its parameters as [name, kind, required] if it has any."""
    names = {}
    for name in omloop.__all__:
        value = getattr(omloop, name)
        names[name] = _parameters(value)
        if inspect.isclass(value):
            names |= {f"{name}.{m}": _parameters(getattr(value, m, None)) for m in _members(value)}
    return dict(sorted(names.items()))


def _members(cls):
    if issubclass(cls, BaseModel):
        return list(cls.model_fields)
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return [*(field.name for field in fields), *(m for m in vars(cls) if not m.startswith("_"))]


def _parameters(value):
    if not callable(value):
        return []
    found = inspect.signature(value).parameters.values()
    return [[p.name, p.kind.name, p.default is p.empty and "VAR" not in p.kind.name] for p in found]


def command_names():
    """Each command and setting, in the form of `python_names`. A flag is a keyword."""
    settings = {f"OMLOOP_{name.upper()}": [] for name in Settings.model_fields}
    return dict(_commands("omloop", typer.main.get_command(app))) | settings


def _commands(name, command):
    kinds = {"argument": "POSITIONAL_ONLY", "option": "KEYWORD_ONLY"}
    parameters = [
        [spelling, kinds[each.param_type_name], each.required]
        for each in command.params
        for spelling in (*each.opts, *each.secondary_opts)
    ]
    yield name, parameters
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", inner)


def python_breaks(old, new):
    for name, before in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        after = {parameter: required for parameter, _, required in new[name]}
        was_required = {parameter for parameter, _, required in before if required}
        yield from (f"{name} lost {each[0]}" for each in before if each[0] not in after)
        yield from (f"{name} needs {p}" for p in after if after[p] and p not in was_required)
        if _positional(new[name])[: len(_positional(before))] != _positional(before):
            yield f"{name} takes its arguments in another order"


def _positional(parameters):
    return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]


def openapi_breaks(old, new):
    """What a client of `old` could no longer send, or no longer rely on getting."""
    sent, got = _Schemas(old, new, sent=True), _Schemas(old, new, sent=False)
    for path, methods in old["paths"].items():
        for method, before in methods.items():
            place = f"{method.upper()} {path}"
            if (after := new["paths"].get(path, {}).get(method)) is None:
                yield f"{place} is gone"
                continue
            yield from sent.breaks(_as_object(before), _as_object(after), place)
            bodies = (operation.get("requestBody", {}) for operation in (before, after))
            yield from sent.content_breaks(*bodies, f"{place} body")
            for status, answer in before["responses"].items():
                if status.startswith("2") and status not in after["responses"]:
                    yield f"{place} no longer answers {status}"
                now = after["responses"].get(status, answer)
                yield from got.content_breaks(answer, now, f"{place} {status}")


def _as_object(operation):
    parameters = operation.get("parameters", [])
    required = [each["name"] for each in parameters if each.get("required")]
    return {
        "properties": {each["name"]: each["schema"] for each in parameters},
        "required": required + ["body"] * operation.get("requestBody", {}).get("required", False),
    }


@dataclasses.dataclass
class _Schemas:
    """What is sent may only get looser, and what is answered only tighter, new values apart."""

    old: dict
    new: dict
    sent: bool

    def content_breaks(self, before, after, place):
        for media_type, content in before.get("content", {}).items():
            if (now := after.get("content", {}).get(media_type)) is None:
                yield f"{place} lost {media_type}"
            else:
                yield from self.breaks(content.get("schema", {}), now.get("schema", {}), place)

    def breaks(self, before, after, place):
        if self.sent and "default" in before and after.get("default") != before["default"]:
            yield from _default_breaks(before["default"], after.get("default"), place)
        old_forms, new_forms = _forms(self.old, before), _forms(self.new, after)
        needed, offered = (old_forms, new_forms) if self.sent else (new_forms, old_forms)
        yield from (f"{place} changed type ({kind})" for kind in needed.keys() - offered.keys())
        for kind in old_forms.keys() & new_forms.keys():
            yield from self._form_breaks(old_forms[kind], new_forms[kind], place)

    def _form_breaks(self, before, after, place):
        for name, schema in before.get("properties", {}).items():
            if name in after.get("properties", {}):
                yield from self.breaks(schema, after["properties"][name], f"{place}/{name}")
            else:
                yield f"{place}/{name} is gone"
        for inner in ("items", "additionalProperties"):
            if isinstance(before.get(inner), dict) and isinstance(after.get(inner), dict):
                yield from self.breaks(before[inner], after[inner], f"{place}/*")
        was, now = (set(schema.get("required", ())) for schema in (before, after))
        for name in now - was if self.sent else was - now:
            yield f"{place}/{name} is {'now' if self.sent else 'no longer'} required"
        if "enum" in after and not set(before.get("enum", ())) <= set(after["enum"]):
            yield f"{place} lost a value"
        if self.sent and _is_stricter(before, after):
            yield f"{place} accepts less"


def _default_breaks(before, after, place):
    both_objects = isinstance(before, dict) and isinstance(after, dict)
    if not (both_objects and before.items() <= after.items()):
        yield f"{place} has another default"


def _forms(document, schema):
    """The schema's alternatives, by type."""
    if "$ref" in schema:
        return _forms(document, document["components"]["schemas"][schema["$ref"].split("/")[-1]])
    if "anyOf" in schema:
        return {k: form for each in schema["anyOf"] for k, form in _forms(document, each).items()}
    return {schema.get("type"): schema}


def _is_stricter(before, after):
    infinity = float("inf")
    return (
        any(after.get(limit, -infinity) > before.get(limit, -infinity) for limit in _LOWER_LIMITS)
        or any(after.get(limit, infinity) < before.get(limit, infinity) for limit in _UPPER_LIMITS)
        or after.get("pattern") not in (None, before.get("pattern"))
        or ("enum" in after and "enum" not in before)
    )


if __name__ == "__main__":
    OPENAPI.write_text(json.dumps(openapi_document(), indent=1) + "\n")
    for file, names in (PYTHON, python_names()), (COMMANDS, command_names()):
        lines = (f" {json.dumps(name)}: {json.dumps(value)}" for name, value in names.items())
        file.write_text("{\n" + ",\n".join(lines) + "\n}\n")
