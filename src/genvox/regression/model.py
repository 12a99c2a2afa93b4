"""A regression analysis as its settings describe it."""

import numpy as np

from genvox.config.schema import conform, load_schema
from genvox.errors import InputError
from genvox.kinds import Settings
from genvox.regression.methods import METHODS
from genvox.structure.spec import SOURCES, files_of

_LASSO_RULES = ("sis", "safe", "dome", "edpp", "gap_safe")
_MAX_NORM_METHODS = ("group_lasso", "sparse_group_lasso")
_TEST_KEYS = ("significance", "max_p")
_SHARED_KEYS = ("method", "traits", "phenotypes", "loss", "jobs")


class Model:
    """The method, its loss and its grid. Settings that contradict one another are refused."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.name = settings, settings["method"]
        self.method = METHODS[self.name]
        self.loss: str = settings["loss"] or self.method.loss
        self.ratios = np.geomspace(1, settings["min_ratio"], settings["n_lambdas"])
        shares = settings["grid"].get("l1_ratio", self.method.l1_ratios)
        self.cells = [{"l1_ratio": share} for share in sorted(shares, reverse=True)] or [{}]

        schema = load_schema("regression")
        self.stability: Settings | None = None
        if settings["stability"] not in (None, False):
            given = {} if settings["stability"] is True else settings["stability"]
            self.stability = conform(given, schema["properties"]["stability"])[0]
        phenotypes = settings["phenotypes"]
        self.phenotypes = {"path": phenotypes} if isinstance(phenotypes, str) else phenotypes

        self._refuse_unused(conform({}, schema)[0])
        self._refuse_contradictions()

    @property
    def files(self) -> list[str]:
        """The user's files that the analysis reads."""
        kind = self.method.structure
        structure = files_of(kind, self.settings[kind]) if kind else []
        return structure + ([self.phenotypes["path"]] if self.phenotypes else [])

    @property
    def is_lasso(self) -> bool:
        return self.name == "lasso" and self.loss == "squared"

    @property
    def middle_cell(self) -> dict[str, float]:
        """The cell to use where nothing is tuned."""
        return self.cells[len(self.cells) // 2]

    def _refuse_unused(self, defaults: Settings) -> None:
        unused = {*_TEST_KEYS, *SOURCES} - {self.method.structure}
        if self.name == "univariate":
            unused = defaults.keys() - {*_SHARED_KEYS, *_TEST_KEYS}
        if self.name not in _MAX_NORM_METHODS:
            unused.add("group_norm")
        if not self.method.l1_ratios and self.settings["grid"]:
            raise InputError(f"`{self.name}` has no `l1_ratio`. Remove it.")
        for key in sorted(unused):
            value = self.settings[key]
            if value is not None and (key in SOURCES or value != defaults[key]):
                raise InputError(f"`{self.name}` does not use `{key}`. Remove it.")

    def _refuse_contradictions(self) -> None:
        if self.method.loss == "logistic" and self.loss != "logistic":
            raise InputError("`logistic` has the logistic loss. For the squared loss, use `lasso`.")
        if (rule := self.settings["screening"]) in _LASSO_RULES and not self.is_lasso:
            raise InputError(
                f"`screening: {rule}` is a rule for the lasso with the squared loss. "
                "Use `auto`, `strong` or `none`."
            )
        if self.method.structure != "groups" and {"l1_ratio": 0} in self.cells:
            raise InputError(f"`{self.name}` is not sparse at an `l1_ratio` of 0. Raise it.")
        if self.phenotypes and self.settings["traits"] is None:
            raise InputError("`phenotypes` needs `traits`, to say which columns to analyse.")
