"""Read YAML settings without YAML 1.1's surprises: no dates, octals, sexagesimals or repeated keys."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from airsmodis.errors import InputError
from airsmodis.formats.text import read_text

INTEGER = r"[-+]?(?:0|[1-9][0-9]*)"
DECIMAL = r"[-+]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
MAX_VALUES = 1_000_000  # aliases can make a small file stand for a vast one


class PlainLoader(yaml.SafeLoader):
    """Whatever is not plainly a number, a boolean or null stays text; the schema then says what it is."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in names[:index]:
                raise yaml.MarkedYAMLError(
                    problem=f"the key {key.value!r} is given twice", problem_mark=key.start_mark
                )
        return {str(key): value for key, value in super().construct_mapping(node, deep).items()}


for _tag, _pattern in {
    "null": "~|null|Null|NULL|",
    "bool": "true|True|TRUE|false|False|FALSE",
    "int": INTEGER,
    "float": DECIMAL,
    "merge": "<<",
}.items():
    PlainLoader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)


def read_yaml(path: str | Path) -> dict[str, Any]:
    """A YAML or JSON file of keys and values, in any usual encoding."""
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    if not re.search(r"^ +[^ #\n]", text, re.MULTILINE):  # tabs are unambiguous where no line uses spaces
        text = re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), text, flags=re.MULTILINE)
    try:
        content = yaml.load(text, PlainLoader)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or error
        raise InputError(
            f"{path}{place}: {problem}. Write each key once, as `key: value`, and indent with spaces."
        ) from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: holds no settings. Write `key: value` lines, as in config/config.yaml.")
    _refuse_vast(content, path)
    return content


def _refuse_vast(content: Any, path: str | Path) -> None:
    pending, count = [content], 0
    while pending:
        value = pending.pop()
        if isinstance(value, dict | list):
            pending.extend(value.values() if isinstance(value, dict) else value)
            count += len(value)
        if count > MAX_VALUES:
            raise InputError(f"{path}: expands to more than {MAX_VALUES} values. Remove its YAML aliases.")
