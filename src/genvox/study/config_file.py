"""Reading a config file as people and their editors save it, with every value as it was typed.

YAML 1.1 reads `011` as 9, `1.10` as 1.1, `1_2` as 12, `1:30` as 90 and `NO` as false. Here a value
stays text unless it is the usual spelling of its number or truth value. The schema then knows
whether the key takes a name or a number.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from genvox.core.errors import InputError
from genvox.io.text import read_text

_TYPOGRAPHY = str.maketrans({"\N{NO-BREAK SPACE}": " "})
_TAG = "tag:yaml.org,2002:"
_ANSWERS = {"yes": True, "Yes": True, "YES": True, "no": False, "No": False}
"""What a `where` takes for truth values. `NO`, `on` and `off` are codes there, such as Norway's."""
_MOST_REPEATED = 100_000
"""Values that aliases may add. A list of 1,000 columns can still be named a hundred times."""
_DEEPEST = 50
"""Levels of nesting. The schemas have fewer than ten."""


class _Loader(yaml.SafeLoader):
    def construct_document(self, node: yaml.Node) -> Any:
        sizes: dict[yaml.Node, tuple[int, int]] = {}
        if _measure(node, sizes, 0)[0] - sum(map(_weight, sizes)) > _MOST_REPEATED:
            raise _fault(f"its aliases repeat more than {_MOST_REPEATED:,} values", node)
        for each in sizes:
            if isinstance(each, yaml.MappingNode):
                _refuse_repeated_keys(each)
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        """Every key is a name."""
        self.flatten_mapping(node)
        mapping = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise _fault("a list or section cannot be a key", key)
            is_where = key.value == "where" and isinstance(value, yaml.MappingNode)
            mapping[key.value] = (self._conditions if is_where else self.construct_object)(value)
        return mapping

    def _conditions(self, node: yaml.Node) -> Any:
        if isinstance(node, yaml.MappingNode):
            self.flatten_mapping(node)
            return {str(key.value): self._conditions(value) for key, value in node.value}
        if isinstance(node, yaml.SequenceNode):
            return [self._conditions(each) for each in node.value]
        if node.tag == f"{_TAG}bool":
            truths = {"true": True, "false": False}
            return truths.get(node.value.lower(), _ANSWERS.get(node.value, node.value))
        return self.construct_object(node)


def _as_typed(loader: _Loader, node: yaml.Node) -> Any:
    text = loader.construct_scalar(node)  # type: ignore[arg-type]
    kinds = {f"{_TAG}int": int, f"{_TAG}float": float}
    with suppress(ValueError):
        if node.tag in kinds and str(number := kinds[node.tag](text)) == text:
            return number
    return {"true": True, "false": False}.get(text, text) if node.tag == f"{_TAG}bool" else text


for _kind in ("int", "float", "bool", "timestamp", "binary", "value", "merge"):
    _Loader.add_constructor(_TAG + _kind, _as_typed)


def _weight(node: yaml.Node) -> int:
    """A long text counts as several values."""
    return 1 + len(node.value) // 100 if isinstance(node, yaml.ScalarNode) else 1


def _measure(
    node: yaml.Node, sizes: dict[yaml.Node, tuple[int, int]], depth: int
) -> tuple[int, int]:
    """A node's values and levels once its aliases are written out, without writing them out."""
    if node not in sizes and depth <= _DEEPEST:
        children = [] if isinstance(node, yaml.ScalarNode) else node.value
        if isinstance(node, yaml.MappingNode):
            children = [each for pair in children for each in pair]
        below = [(0, 0), *(_measure(child, sizes, depth + 1) for child in children)]
        sizes[node] = _weight(node) + sum(n for n, _ in below), 1 + max(n for _, n in below)
    if node not in sizes or sizes[node][1] > _DEEPEST:
        raise _fault(f"sections, lists or aliases are nested more than {_DEEPEST} deep", node)
    return sizes[node]


def _refuse_repeated_keys(node: yaml.MappingNode) -> None:
    """YAML keeps the last of two equal keys, which would silently drop an analysis."""
    seen = set()
    for key, _ in node.value:
        if isinstance(key, yaml.ScalarNode):
            if key.value in seen:
                raise _fault(f"the key `{key.value}` is given twice", key)
            seen.add(key.value)


def _fault(problem: str, node: yaml.Node) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)


def read_config(path: Path | str) -> dict[str, Any]:
    text = read_text(path).translate(_TYPOGRAPHY)
    lines = (line.rstrip() for line in text.splitlines())
    try:
        config = yaml.load("\n".join(lines), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        remedy = _remedy(error.problem or "")
        raise InputError(f"{path}{line}: {error.problem}. {remedy}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not readable as YAML ({error}).") from None
    if not isinstance(config, dict):
        raise InputError(f"{path}: must hold keys such as `genetics:` and `imaging:`.")
    return config


def _remedy(problem: str) -> str:
    if "twice" in problem:
        return "Remove or rename one."
    if "aliases" in problem:
        return "Use fewer aliases (`*name`) inside one another."
    if "\\t" in problem:
        return "Indent with spaces, not tabs."
    if "escape" in problem:
        return "Write paths with forward slashes."
    return "Check the indentation there, and quote text that holds ':', '#' or '{'."


def as_typed(config: Mapping[str, Any], files: Iterable[Path], flags: Iterable[str]) -> Any:
    """A config that Snakemake has read from `files` and `--config` flags, as it was typed.

    It may be a section of those files, as that of a module is. What came from elsewhere stays.
    """
    given = dict(flag.partition("=")[::2] for flag in flags)
    flagged = {key: value for key, value in config.items() if key in given}
    for path in reversed(list(files)):
        typed = read_config(path)
        with suppress(yaml.YAMLError, ValueError):  # JSON that Snakemake has not read as YAML
            read = yaml.safe_load(read_text(path))
            sections = _sections(read, typed)
            config = _restore(config, *max(sections, key=lambda pair: _shared(config, pair[0])))
    for key, value in flagged.items():
        if isinstance(value, int | float) and str(value).lower() != given[key].lower():
            flagged[key] = given[key]
    return {**config, **{key: value for key, value in flagged.items() if not _is_section(value)}}


def _is_section(value: Any) -> bool:
    return isinstance(value, Mapping)


def _keys(read: Mapping[Any, Any], typed: Mapping[str, Any]) -> dict[Any, str]:
    """The keys as they were typed, by what YAML 1.1 makes of them."""
    keys = {}
    for key in typed:
        with suppress(yaml.YAMLError, ValueError, TypeError):
            keys[key if key in read else yaml.safe_load(key)] = key
    return {key: own for key, own in keys.items() if key in read}


def _sections(read: Any, typed: Any) -> Iterator[tuple[Any, Any]]:
    yield read, typed
    for key, own in _keys(read, typed).items():
        if _is_section(read[key]) and _is_section(typed[own]):
            yield from _sections(read[key], typed[own])


def _shared(config: Mapping[str, Any], section: Mapping[Any, Any]) -> tuple[int, int]:
    keys = config.keys() & section.keys()
    return sum(config[key] == section[key] for key in keys), len(keys)


def _restore(value: Any, read: Any, typed: Any) -> Any:
    if value == read:
        return typed
    if not all(map(_is_section, (value, read, typed))):
        return value
    keys = _keys(read, typed)
    return {
        keys.get(key, key): _restore(item, read[key], typed[keys[key]]) if key in keys else item
        for key, item in value.items()
    }
