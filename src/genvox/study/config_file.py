"""Reading a config file as people and their editors save it."""

from pathlib import Path
from typing import Any

import yaml

from genvox.core.errors import InputError
from genvox.io.text import read_text

_TYPOGRAPHY = str.maketrans({"\N{NO-BREAK SPACE}": " "})


class _Loader(yaml.SafeLoader):
    """YAML keeps the last of two equal keys, which would silently drop an analysis."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key `{key.value}` is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


# A date is a name here, such as that of an output folder.
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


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
    if "\\t" in problem:
        return "Indent with spaces, not tabs."
    if "escape" in problem:
        return "Write paths with forward slashes."
    return "Check the indentation there, and quote text that holds ':', '#' or '{'."
