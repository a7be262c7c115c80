import pytest

from airsmodis.workflow.provenance.code import CodeIndex

LIBRARY = {
    "__init__.py": "",
    "api.py": "",
    "formats/__init__.py": "",
    "formats/airs/l1b.py": "",
    "formats/products/netcdf.py": "",
    "a.py": "def f():\n    from . import b",
    "b.py": "import airsmodis.a\nTABLE = 'table.csv'",
    "c.py": "",
    "broken.py": "def (",
    "table.csv": "1",
}


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("import numpy", []),
        ("from airsmodis.c import thing", ["__init__.py", "c.py"]),
        ("from airsmodis import a", ["__init__.py", "a.py", "b.py", "table.csv"]),
        ("importlib.import_module('airsmodis.c')", ["__init__.py", "c.py"]),
        ("import airsmodis.broken", ["__init__.py", "broken.py"]),
        ("import airsmodis\nairsmodis.correct()", ["__init__.py", "api.py"]),
        (
            "from airsmodis.formats.airs import read_l1b",
            ["__init__.py", "formats/__init__.py", "formats/airs/l1b.py"],
        ),
        (
            "from airsmodis.formats.product import absent",
            ["__init__.py", "formats/__init__.py", "formats/products/netcdf.py"],
        ),
    ],
)
def test_closure_is_what_the_script_can_import(tmp_path, script, expected):
    for name, text in LIBRARY.items():
        path = tmp_path / "lib/airsmodis" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (tmp_path / "script.py").write_text(script)
    closure = CodeIndex(tmp_path).closure(tmp_path / "script.py")
    assert list(closure) == [*(f"lib/airsmodis/{name}" for name in expected), "script.py"]
