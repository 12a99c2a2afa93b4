"""What the check, the rules and the jobs ask of a kind of brain feature."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar, cast

import nibabel as nib
import numpy as np
import pandas as pd

from genvox.core.errors import InputError, examples
from genvox.core.kinds import Array
from genvox.core.limits import check_limit
from genvox.core.notes import note
from genvox.core.problems import Input, Problems
from genvox.imaging.batches import Entry, Extracted
from genvox.imaging.doubts import gathered
from genvox.imaging.failed import listed_failures
from genvox.imaging.longitudinal import doubt_visits
from genvox.imaging.plan import Plan
from genvox.imaging.scans import SAMPLE, Scan, list_scans
from genvox.imaging.spec import ImagingSpec
from genvox.io.images.volumes import write_image

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")


class Features(NamedTuple):
    """One row of `table` per feature. People are in the order of their IDs."""

    samples: list[str]
    table: pd.DataFrame
    read: Callable[[slice], Array]
    """A run of features by all people."""
    dtype: type = float
    tables: Mapping[str, pd.DataFrame] = {}
    """The kind's `other_results`."""

    @classmethod
    def of(cls, entries: list[Entry], table: pd.DataFrame, read: Callable[..., Array]) -> Self:
        """Features that stay on disk, where `read(entry, run)` finds one person's."""
        ids = [entry.sample for entry in entries]
        return cls(ids, table, lambda run: np.array([read(e, run) for e in entries]).T, np.float32)

    @classmethod
    def by_name(cls, entries: list[Entry]) -> Self:
        """The features that anyone has, from keys that `key_of` made."""
        kinds = dict.fromkeys(entry.keys for entry in entries)
        keys = pd.Index(list(dict.fromkeys(key for each in kinds for key in each)))
        check_limit("regions", len(keys), "The atlas")
        rows = {each: keys.get_indexer(pd.Index(each)) for each in kinds}
        values = np.full((len(keys), len(entries)), np.nan)
        for person, entry in enumerate(entries):
            values[rows[entry.keys], person] = entry.read()
        table = pd.DataFrame([key.split("\t") for key in keys], columns=["feature", "region"])
        table["region"] = table["region"].where(table["region"] != "")
        regional = table["region"].notna().to_numpy()
        lacking = [e.sample for e in entries if regional[rows[e.keys]].sum() < regional.sum()]
        if lacking:
            note(
                f"{len(lacking):,} people lack one or more regions ({examples(lacking)}), and have "
                "a missing value there."
            )
        return cls([entry.sample for entry in entries], table, values.__getitem__)


def key_of(feature: str, region: str) -> str:
    return f"{feature}\t{region}"


class Kind:
    """A kind gives `features` and `methods`, and `extract` if each person has their own files."""

    unit, per_person, by_ica, minutes = "features", True, False, 60
    listing = "features.tsv"
    """Holds everyone's values or, under another name, where each feature lies."""
    most_cells = 0
    """Beside another listing, features.tsv is written up to this size."""
    plan = Plan([])

    def __init__(self, spec: ImagingSpec) -> None:
        self.spec, self.scans, self._remembered = spec, list[Scan](), dict[object, Any]()
        self.left_out: list[str] = []
        """The people of `failed_ids`, whose files are never opened."""

    @classmethod
    def suits(cls, spec: ImagingSpec) -> bool:
        """Whether this is the one, of the kinds that share a name."""
        return True

    @property
    def everyone(self) -> list[Scan]:
        """All scans, where `scans` may be one batch."""
        return self.plan.scans or self.scans

    @property
    def other_results(self) -> list[str]:
        return []

    @property
    def lacks_mesh(self) -> bool:
        """Whether `imaging.mesh` would let the features be drawn."""
        return False

    def remember(self, key: object, make: Callable[[], T]) -> T:
        """What people share, such as the regions on one grid. The last few are kept."""
        if key not in self._remembered:
            self._remembered = dict(list(self._remembered.items())[-3:]) | {key: make()}
        return cast(T, self._remembered[key])

    def list_scans(self) -> list[Scan]:
        return list_scans(self.spec)

    def files_named(self, name: str) -> list[Path]:
        """The files that a path in the settings or in a scan stands for."""
        return [Path(name)]

    def files(self, with_scans: bool = True) -> list[Path]:
        """Every file of the user's that is read, as far as they can be listed."""
        spec = self.spec
        names = [
            spec.path,
            spec.samples,
            spec.atlas,
            spec.labels,
            spec.mask,
            spec.mesh,
            spec.failed_ids,
        ]
        with suppress(InputError):  # the check of the inputs says what is wrong
            for scan in self._usable_scans() if with_scans and self.per_person else []:
                names += [scan.image, scan.atlas, scan.confounds]
        named = (name for name in dict.fromkeys(names) if name and SAMPLE not in name)
        return [file for name in named for file in self.files_named(name)]

    def _usable_scans(self) -> list[Scan]:
        """A file that holds everyone is read whole, and the store leaves its failed scans out."""
        scans, failed = self.list_scans(), listed_failures(self.spec)
        self.left_out = [s.sample for s in scans if s.sample in failed and s.volume is None]
        if len(self.left_out) == len(scans):
            raise InputError(f"{self.spec.failed_ids}: lists everyone as failed. Check the file.")
        return [scan for scan in scans if scan.sample not in failed or scan.volume is not None]

    def read_shared(self, problems: Problems) -> None:
        """Read the files that serve everyone."""

    def survey(self, problems: Problems) -> None:
        """List everyone's files, and find what is wrong with them from their headers."""
        self.read_shared(problems)
        with problems:
            self.scans = self._usable_scans()
            check_limit("people", len(self.scans), self.spec.path)
            for fault in self.misfits(self.scans[0]):
                raise InputError(fault)
            doubt_visits([scan.sample for scan in self.scans], self.spec.path)

    def misfits(self, first: Scan) -> Iterator[str]:
        """How the settings do not suit the listed scans."""
        return iter(())

    def count(self) -> int | None:
        return None  # the headers do not tell

    def check(self, problems: Problems) -> Input | None:
        known = len(problems.found)
        with gathered():
            self.survey(problems)
            samples, count = [scan.sample for scan in self.scans], None
            with problems:
                count = self.count() if samples and not problems.found[known:] else None
        return Input(samples, count, self.unit) if samples else None

    def make_plan(self) -> Plan:
        return Plan(self.scans)

    def extract(self, scan: Scan) -> Extracted:
        """One person's values. `scans` is their batch."""
        raise NotImplementedError

    def features(self, entries: list[Entry]) -> Features:
        raise NotImplementedError

    def methods(self, count: int) -> str:
        raise NotImplementedError

    def image(self, features: pd.DataFrame, values: pd.Series) -> nib.Nifti1Image | None:
        """A value for each of the stored features as a volume, if they have a place in one."""
        return None

    def write_map(self, features: pd.DataFrame, values: pd.Series, stem: Path) -> list[Path]:
        if (image := self.image(features, values)) is None:
            return []
        write_image(image, path := stem.with_name(f"{stem.name}.nii.gz"))
        return [path]

    def figure(self, values: pd.Series, label: str) -> "Figure | None":
        """A drawing of values by feature, for a kind that no volume can show."""
        return None
