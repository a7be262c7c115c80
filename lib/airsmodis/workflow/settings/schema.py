"""Complete settings from their JSON schema, bring them to one spelling, and check them.

jsonschema does the checking. It never changes a value, so defaults and spellings are dealt with here first.
"""

import math
import re
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import ValidationError, best_match

from airsmodis.errors import InputError
from airsmodis.workflow.settings.reading import read_yaml
from airsmodis.workflow.settings.suggest import fold, nearest, suggest
from airsmodis.workflow.settings.values import FORMATS
from airsmodis.workflow.study_files import schema_files

Schema = dict[str, Any]
TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
TYPE_WORDS = {
    "array": "a list, as [a, b]",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "indented `key: value` lines",
    "string": "text",
}
LIMIT_WORDS = {
    "minimum": "at least {}",
    "maximum": "at most {}",
    "exclusiveMinimum": "more than {}",
    "exclusiveMaximum": "less than {}",
    "minItems": "at least {} value(s)",
    "maxItems": "at most {} value(s)",
    "uniqueItems": "each value once",
}


def read_schema(root: Path) -> Schema:
    """Of the workflow in `root`. run.yaml holds the top-level keys; every other file is one section."""
    sections = {name: read_yaml(path) for name, path in schema_files(root).items()}
    schema = sections.pop("run")
    for name, section in sections.items():
        schema["properties"][name] = _inline(section, section.pop("$defs", {}))
    return schema


def _inline(node: Any, definitions: Schema) -> Any:
    """Replace each `$ref` by the entry of `$defs` that it names."""
    if isinstance(node, list):
        return [_inline(item, definitions) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        node = {**definitions[node["$ref"].rsplit("/", 1)[-1]], **node}
    return {name: _inline(item, definitions) for name, item in node.items() if name != "$ref"}


def schema_keys(schema: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    """Every dotted key with its schema, parents first."""
    for name, node in schema.get("properties", {}).items():
        yield prefix + name, node
        yield from schema_keys(node, f"{prefix}{name}.")
        if isinstance(node.get("items"), dict):
            yield from schema_keys(node["items"], f"{prefix}{name}[].")
        for option in node.get("anyOf", node.get("oneOf", ())):
            yield from schema_keys(option, f"{prefix}{name}.")


def conform(settings: dict[str, Any], schema: Schema) -> dict[str, Any]:
    """The settings with defaults filled in and one spelling for each value; or an InputError."""
    settings = _normalise(settings, schema, "", schema)
    _check(settings, schema, "")
    return settings


def _types(schema: Schema) -> list[str]:
    kind = schema.get("type", [])
    return [kind] if isinstance(kind, str) else kind


def _normalise(value: Any, schema: Schema, key: str, root: Schema) -> Any:
    types = _types(schema)
    if value is None:
        if "null" in types or schema.get("default", 0) is None:
            return None
        if "default" in schema:
            value = deepcopy(schema["default"])
        elif "object" in types:
            value = {}
        else:
            raise InputError(f"{key}: has no value. Give one, or remove the key.")
    if schema.get("format") in FORMATS:
        return FORMATS[schema["format"]](value, key)
    if options := schema.get("anyOf", schema.get("oneOf")):
        value = _first_fit(value, options, key, root)
    if isinstance(value, dict) and ("object" in types or "properties" in schema):
        return _normalise_mapping(value, schema, key, root)
    if types in (["array"], ["array", "null"]) and not isinstance(value, list):
        value = [value]
    if isinstance(value, list):
        items = schema.get("items") or {}
        return [_normalise(item, items, f"{key}[{index}]", root) for index, item in enumerate(value)]
    return _normalise_scalar(value, schema)


def _first_fit(value: Any, options: list[Schema], key: str, root: Schema) -> Any:
    """Normalise by the first alternative that fits; else complain as the one most like the value."""
    errors = []
    for option in options:
        try:
            fitted = _normalise(value, option, key, root)
            _check(fitted, option, key)
        except InputError as error:
            alike = isinstance(value, dict) == ("object" in _types(option))
            errors.append((not alike, error))
        else:
            return fitted
    raise min(errors, key=lambda pair: pair[0])[1]


def _normalise_mapping(value: dict[str, Any], schema: Schema, key: str, root: Schema) -> dict[str, Any]:
    known, prefix = schema.get("properties", {}), f"{key}." if key else ""
    spellings = {fold(name): name for name in known}
    result = {}
    for typed, item in value.items():
        name = spellings.get(fold(typed), str(typed))
        if name in result:
            raise InputError(f"{prefix}{name}: given twice. Keep one.")
        patterns = [
            node for rule, node in schema.get("patternProperties", {}).items() if re.search(rule, name)
        ]
        node = known.get(name, patterns[0] if patterns else schema.get("additionalProperties", True))
        if node is False:
            raise InputError(f"{prefix}{typed}: unknown key. {_advise(typed, schema, root)}")
        if node is True:
            result[name] = item
        elif item is not None or "default" in node or {"object", "null"} & set(_types(node)):
            result[name] = _normalise(item, node, prefix + name, root)
    for name, node in known.items():
        if name not in result and "default" in node:
            result[name] = _normalise(deepcopy(node["default"]), node, prefix + name, root)
    return {name: result[name] for name in [*known, *sorted(set(result) - set(known))] if name in result}


def _advise(typed: str, schema: Schema, root: Schema) -> str:
    known = schema.get("properties", {})
    elsewhere = [key for key, _ in schema_keys(root) if key.rsplit(".", 1)[-1] == fold(typed)]
    if elsewhere and not nearest(typed, known):
        return f"Did you mean {' or '.join(map(repr, elsewhere))}? Check its indentation."
    return suggest(typed, known) if known else schema.get("description", "Remove it.")


def _normalise_scalar(value: Any, schema: Schema) -> Any:
    types = _types(schema)
    for choice in schema.get("enum", ()):
        if fold(choice) == fold(value):
            return choice
    if "boolean" in types and fold(value) in TRUTH:
        return TRUTH[fold(value)]
    if isinstance(value, bool | dict):
        return value
    if {"integer", "number"} & set(types):
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            return str(value)
        if not math.isfinite(number):
            return str(value)
        if "number" in types:
            return number
        return int(number) if number.is_integer() and not isinstance(value, int) else value
    return str(value) if "string" in types else value


def _check(value: Any, schema: Schema, key: str) -> None:
    error = best_match(Draft202012Validator(schema).iter_errors(value))
    if error is not None:
        steps = [f"[{step}]" if isinstance(step, int) else f".{step}" for step in error.absolute_path]
        if error.validator == "required":
            required: Any = error.validator_value
            steps.append(next(f".{name}" for name in required if name not in error.instance))
        raise InputError(f"{(key + ''.join(steps)).lstrip('.') or 'settings'}: {_explain(error)}")


def _explain(error: ValidationError) -> str:
    rule, limit, problem = str(error.validator), error.validator_value, f"{error.instance!r} is not valid."
    schema = error.schema if isinstance(error.schema, dict) else {}
    if rule == "required":
        return "missing. Add it (see docs/configuration.md)."
    if "propertyNames" in error.schema_path:
        return f"{error.instance!r} is not one of its keys. See docs/configuration.md."
    if rule == "enum":
        return f"{problem} {suggest(error.instance, schema['enum'])}"
    if rule == "type":
        return f"{problem} Give {' or '.join(TYPE_WORDS[kind] for kind in _types(schema))}."
    if rule in LIMIT_WORDS:
        return f"{problem} Give {LIMIT_WORDS[rule].format(limit)}."
    if rule == "pattern":
        return f"{problem} {schema.get('description', error.message)}"
    return f"{error.message}. See docs/configuration.md."
