"""A paper's config at one size, checked and complete."""

from collections.abc import Mapping
from typing import Any

from genvox.core.errors import InputError, suggest
from genvox.core.kinds import Settings
from genvox.core.schema import conform, load_schema


def overlay(base: Any, changes: Any) -> Any:
    """`base` with `changes` laid over it, key by key. A change to null removes the key."""
    if not isinstance(base, Mapping) or not isinstance(changes, Mapping):
        return changes
    merged = {**base, **{key: overlay(base.get(key), new) for key, new in changes.items()}}
    return {key: value for key, value in merged.items() if changes.get(key, ...) is not None}


def resolve_paper(config: Mapping[str, Any]) -> Settings:
    """The `output` of the chosen size, and the settings of each of its `experiments`."""
    sizes = config.get("sizes")
    changes = sizes.get(config.get("size", "quick"), {}) if isinstance(sizes, Mapping) else {}
    experiments = overlay(config.get("experiments", {}), changes)
    paper, problems = conform({**config, "experiments": experiments}, load_schema("paper"))
    if not problems:
        problems = [
            f"`only` names no experiment '{name}'. {suggest(name, paper['experiments'])}"
            for name in paper["only"]
            if name not in paper["experiments"]
        ]
    if problems:
        raise InputError("\n- ".join(["The config cannot be used:", *dict.fromkeys(problems)]))
    shared = {key: paper[key] for key in ("paper", "size", "seed")}
    return {
        "output": f"{paper['output']}/{paper['size']}",
        "experiments": {
            name: {**paper["experiments"][name], **shared}
            for name in paper["only"] or paper["experiments"]
        },
    }
