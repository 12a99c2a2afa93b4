"""Checking values against the schemas in workflow/schemas/, with messages for people."""

import math
import re
from collections.abc import Mapping
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from jsonschema import Draft202012Validator, ValidationError

from genvox.core.errors import InputError, suggest
from genvox.core.home import HOME

Schema = dict[str, Any]

# Not 1,000, which is one in some countries and a thousand in others.
_NUMBER = re.compile(r"[+-]?(?![1-9]\d{0,2},\d{3}$)(\d+[.,]?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?\d+(_\d+)+(\.\d*)?")
_OTHER_BASE = re.compile(r"[+-]?0(x[\da-fA-F]{1,16}|b[01]{1,64})")
_WORDS: dict[str, tuple[str, Any]] = {
    "null": ("null", None),
    **dict.fromkeys(("true", "yes", "on"), ("boolean", True)),
    **dict.fromkeys(("false", "no", "off"), ("boolean", False)),
    **dict.fromkeys((".inf", "+.inf"), ("number", math.inf)),
}
_LONGEST_QUOTE = 200
_KINDS = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "a section of keys",
    "string": "text",
}


@cache
def _read(name: str) -> Schema:
    schema: Schema = yaml.safe_load((HOME / "workflow" / "schemas" / name).read_text("utf-8"))
    return schema


def load_schema(name: str) -> Schema:
    """The schema NAME.schema.yaml, with every `$ref` replaced by what it points to."""
    schema: Schema = _inline(_read(f"{name}.schema.yaml"), f"{name}.schema.yaml")
    return schema


def _inline(node: Any, file: str) -> Any:
    if isinstance(node, list):
        return [_inline(item, file) for item in node]
    if not isinstance(node, dict):
        return node
    own = {key: _inline(value, file) for key, value in node.items() if not key.startswith("$")}
    if "$ref" not in node:
        return own
    other, _, pointer = node["$ref"].partition("#")
    target = _read(other or file)
    for step in pointer.split("/")[1:]:
        target = target[step]
    return {**_inline(target, other or file), **own}


def conform(value: Any, schema: Schema, where: str = "") -> tuple[Any, list[str]]:
    """`value` as it was meant and with its defaults, and everything that is wrong with it."""
    problems: list[str] = []
    value = _complete(value, schema, where, problems)
    for error in Draft202012Validator(schema).iter_errors(value):
        problems += _explain(error, where)
    return value, problems


def checked(value: Any, schema: Schema, where: str = "") -> Any:
    """`value` as `conform` completes it, or an error that says all that is wrong with it."""
    value, problems = conform(value, schema, where)
    if problems:
        raise InputError(" ".join(problems))
    return value


def _types(schema: Schema) -> list[str]:
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else kinds


def _complete(value: Any, schema: Schema, where: str, problems: list[str]) -> Any:
    """Coerce what users type, fill in defaults, and set unknown keys aside as problems."""
    for branch in schema.get("anyOf", []):
        if _types(branch) and _is_of_kind(_coerce(value, _types(branch)), branch):
            return _complete(value, branch, where, problems)
    value = _coerce(value, _types(schema))
    if isinstance(value, str) and any(each is True for each in schema.get("enum", [])):
        value = _coerce(value, ["boolean"])
    if isinstance(value, list):
        return [_complete(item, schema.get("items", {}), where, problems) for item in value]
    if not isinstance(value, dict):
        return value

    known, others = schema.get("properties", {}), schema.get("additionalProperties", {})
    defaults = {key: deepcopy(each["default"]) for key, each in known.items() if "default" in each}
    completed = {}
    for key, item in {**defaults, **value}.items():
        place = f"{where}.{key}".lstrip(".")
        if key not in known and others is False:
            problems.append(f"Unknown key `{place}`. {suggest(key, known)}")
        else:
            rule = known.get(key, others if isinstance(others, dict) else {})
            completed[key] = _complete(item, rule, place, problems)
    return completed


def _is_of_kind(value: Any, schema: Schema) -> bool:
    return Draft202012Validator({"type": _types(schema)}).is_valid(value)


def _coerce(value: Any, kinds: list[str]) -> Any:
    """A config keeps 1e-5, 010 and `no` as text, and people write one value for a list of one.

    Snakemake's `--config` passes everything inside a section as text, even null, true and false.
    """
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {str(key).strip(): item for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(value)
    if value is None:
        return {} if kinds and "object" in kinds and "null" not in kinds else None
    if isinstance(value, bool):
        return value
    if isinstance(value, float) and math.isnan(value):
        return "nan"  # passes every comparison as a number, so let it fail as text
    if isinstance(value, str | Path):
        value = str(value).strip()
        kind, meant = _WORDS.get(value.lower(), ("", None))
        if kind in kinds and "string" not in kinds:
            return meant
        if {"number", "integer"} & set(kinds):
            value = _number(value)
    if isinstance(value, float) and "integer" in kinds and value.is_integer():
        return int(value)
    if isinstance(value, int | float) and {"number", "integer"} & set(kinds):
        return value
    if "string" in kinds:
        return str(value)
    return [value] if "array" in kinds else value


def _number(text: str) -> float | str:
    if _OTHER_BASE.fullmatch(text):
        return int(text, 0)
    if _NUMBER.fullmatch(text) or _GROUPED.fullmatch(text):
        return float(text.replace(",", "."))
    return text


def _quoted(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def _explain(error: ValidationError, where: str) -> list[str]:
    steps = [where, *(step for step in error.absolute_path if isinstance(step, str))]
    place = ".".join(filter(None, steps)) or "config"
    value: Any = error.instance
    limit: Any = error.validator_value
    match error.validator:
        case "required":
            return [f"`{place}` needs the key `{key}`." for key in limit if key not in value]
        case "enum":
            return [f"`{place}` cannot be {_quoted(value)}. {suggest(value, limit)}"]
        case "type":
            kinds = " or ".join(_KINDS[kind] for kind in _types({"type": limit}))
            is_word = "text" in kinds and (value is None or isinstance(value, bool))
            remedy = " Give a name, and if YAML knows the word, put it in quotes." * is_word
            return [f"`{place}` must be {kinds}, not {_quoted(value)}.{remedy}"]
    return [f"`{place}`: {error.message.replace(repr(value), _quoted(value))}."]
