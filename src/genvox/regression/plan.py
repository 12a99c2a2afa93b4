"""How a regression is cut into jobs, and the files that pass between them."""

from pathlib import Path

from genvox.analysis.plan import share_file
from genvox.layout import Part
from genvox.regression.model import Model

FIT_TABLES = ("weights", "folds", "tuning", "path", "screening")
STABILITY_TABLES = ("selection", "gene_selection", "clump_selection", "error_bounds")
TEST_TABLES = ("associations", "inflation")


def tables(part: Part, names: tuple[str, ...]) -> list[Path]:
    return [part.results / f"{name}.tsv" for name in names]


def result_tables(part: Part, model: Model) -> list[Path]:
    """All the tables of an analysis."""
    if model.name == "univariate":
        return tables(part, TEST_TABLES)
    return tables(part, FIT_TABLES + (STABILITY_TABLES if model.stability else ()))


def share(count: int, jobs: int, chunk: int) -> range:
    """One of `jobs` nearly equal runs of the numbers below `count`; it may be empty."""
    return range(count * chunk // jobs, count * (chunk + 1) // jobs)


def fit_file(part: Part, fold: int | str, chunk: int | str) -> Path:
    """One share of the traits, tuned and fitted in one fold."""
    return share_file(part, "tuned", f"{fold}-{chunk}")


def fit_files(part: Part, model: Model, n_outer: int) -> list[Path]:
    chunks = range(model.settings["jobs"])
    return [fit_file(part, fold, chunk) for fold in range(1 + n_outer) for chunk in chunks]


def vote_files(part: Part, model: Model) -> list[Path]:
    """The `Votes` of each share of the subsamples."""
    assert model.stability is not None
    jobs = min(model.stability["jobs"], model.stability["subsamples"])
    return [share_file(part, "votes", chunk) for chunk in range(jobs)]


def scan_files(part: Part, model: Model) -> list[Path]:
    """The univariate tests of each share of the traits."""
    return [share_file(part, "tests", chunk) for chunk in range(model.settings["jobs"])]


def traits_notes(part: Part) -> Path:
    return part.work / "traits.json"
