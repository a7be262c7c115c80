"""Which source files a script depends on, and their hashes."""

import ast
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from airsmodis.forwards import FORWARDS

PACKAGE = "airsmodis"


def digest(value: Any) -> str:
    """SHA-256 of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


class CodeIndex:
    """The import closures of a workflow's scripts. Each file is read once."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._files: dict[Path, tuple[str, set[Path]]] = {}

    def closure(self, script: Path) -> dict[str, str]:
        """SHA-256, by path from the root, of the script and every library file it can import.

        Imports inside functions count. So does a data file that a module beside it names.
        """
        hashes, pending = {}, [script]
        while pending:
            path = pending.pop()
            if path not in hashes:
                hashes[path], imported = self._read(path)
                pending.extend(imported)
        return {path.relative_to(self.root).as_posix(): hashes[path] for path in sorted(hashes)}

    def _read(self, path: Path) -> tuple[str, set[Path]]:
        if path not in self._files:
            source = path.read_bytes()
            self._files[path] = (hashlib.sha256(source).hexdigest(), set(self._dependencies(path, source)))
        return self._files[path]

    def _dependencies(self, path: Path, source: bytes) -> Iterator[Path]:
        if path.suffix != ".py":
            return
        try:
            tree = ast.parse(source)
        except SyntaxError:
            return  # the jobs that import this file will say so; other jobs can still run
        library = self.root / "lib"
        package = path.parent.relative_to(library).parts if path.is_relative_to(library) else ()
        data = {file.name: file for file in path.parent.iterdir() if file.suffix not in ("", ".py")}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and node.value in data:
                yield data[str(node.value)]
            for name in imported_names(node, package):
                yield from _module_files(library, name)


def _module_files(library: Path, name: str) -> Iterator[Path]:
    """The files that run when a dotted name is imported, be it through a forward."""
    parts = name.split(".")
    for depth in range(1, len(parts) + 1) if parts[0] == PACKAGE else ():
        stem = library.joinpath(*parts[:depth])
        yield from (file for file in (stem / "__init__.py", stem.with_suffix(".py")) if file.is_file())
        if target := FORWARDS.get(".".join(parts[:depth])):
            yield from _module_files(library, target.partition(":")[0])


def imported_names(node: ast.AST, package: tuple[str, ...] = ()) -> list[str]:
    """The dotted names that one node of a module in `package` imports."""
    match node:
        case ast.Import(names=names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module=module, names=names, level=level):
            parents = package[: len(package) - level + 1] if level else ()
            return [".".join([*parents, *filter(None, [module]), alias.name]) for alias in names]
        case ast.Attribute(value=ast.Name(id=name), attr=attribute) if name == PACKAGE:
            return [f"{name}.{attribute}"]
        case ast.Call(
            func=ast.Name(id="import_module") | ast.Attribute(attr="import_module"),
            args=[ast.Constant(value=str(name))],
        ):
            return [name]
    return []
