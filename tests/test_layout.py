"""The rules that keep the code easy to move into."""

import ast
from collections import Counter
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "melos_live"
SOURCES = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".js", ".css")]


def test_no_folder_holds_more_than_sixteen_source_files():
    sizes = Counter(path.parent.relative_to(PACKAGE).as_posix() for path in SOURCES)
    assert sizes["live"] > 5
    assert {folder: size for folder, size in sizes.items() if size > 16} == {}


def test_no_class_name_is_used_twice():
    trees = (ast.parse(path.read_bytes()) for path in SOURCES if path.suffix == ".py")
    names = Counter(node.name for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    assert names["Engine"] == 1
    assert [name for name, count in names.items() if count > 1] == []
