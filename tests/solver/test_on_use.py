import sys
from importlib import import_module

import pytest


@pytest.fixture
def package(monkeypatch, tmp_path):
    folder = tmp_path / "optional"
    folder.mkdir()
    init = "from solver.on_use import load_on_use\n__getattr__ = load_on_use(__name__, 'part')\n"
    (folder / "__init__.py").write_text(init)
    (folder / "part.py").write_text("SIZE = 1\ndef size(): return SIZE\n")
    (folder / "user.py").write_text("from optional import part\n")
    monkeypatch.syspath_prepend(tmp_path)
    yield import_module("optional")
    for name in ("optional", "optional.part", "optional.user"):
        sys.modules.pop(name, None)


def test_a_module_is_loaded_by_its_first_use_and_not_by_its_import(package):
    part = import_module("optional.user").part
    assert "optional.part" not in sys.modules
    assert part.size() == 1
    assert package.part is sys.modules["optional.part"]


def test_what_is_set_reaches_the_module(package):
    part = package.part
    part.SIZE = 2
    assert part.size() == 2


def test_an_unknown_name_is_an_attribute_error(package):
    assert not hasattr(package, "other")
    assert not hasattr(package.part, "other")
