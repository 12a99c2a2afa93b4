"""The jobs of a scan: preparing it, and testing one share of the genome."""

from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.lib.format import open_memmap

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.plan import share_file
from genvox.analyses.scan import model
from genvox.analyses.scan.spec import MIXED, PREPARED, ScanSpec
from genvox.cohort.population import genome_of, population_of
from genvox.core.kinds import Array
from genvox.core.matrix import Matrix
from genvox.core.notes import collect
from genvox.core.records import as_arrays, from_arrays
from genvox.io.atomic import write_arrays
from genvox.io.job_notes import save_notes
from genvox.population.variants import Variants

_MAPPED = {"null.traits.values": "values", "null.traits.missing": "missing"}
"""The arrays of the traits that may be too large to hold, and their files."""


class ScanAnalysis(Analysis[ScanSpec]):
    kind = ScanSpec

    @cached_property
    def variants(self) -> Variants:
        with np.load(self.part.work / PREPARED) as saved:
            places = saved["chromosome"], saved["position"]
        return Variants(self.cohort.stores["genetics"], self.cohort.store_rows("genetics"), *places)

    @cached_property
    def ready(self) -> model.Prepared:
        with np.load(self.part.work / PREPARED) as file:
            saved = dict(file)
        for key, name in _MAPPED.items():
            saved[key] = np.asarray(np.load(self.mapped(name), mmap_mode="r"))[: saved[key]]
        return from_arrays(model.Prepared, saved | {"null.shelf": np.load(self.part.work / MIXED)})

    @cached_property
    def traits(self) -> Matrix:
        """Harmonised if the study asks. The scan ranks residuals itself, so they come unranked."""
        return self.cohort.prepared("imaging", ranks=self.people.ranks and not self.spec.robust)

    def mapped(self, name: str) -> Path:
        return self.part.work / f"{name}.npy"


def prepare(analysis: ScanAnalysis) -> None:
    """Find the loci, fit any mixed model, and make the traits ready for the tests."""
    layout, people, spec, work = analysis.layout, analysis.people, analysis.spec, analysis.part.work
    names: list[str] = []
    variants = Variants.stored(layout.genetics.store, people.store_rows[0], names)

    def allocate(name: str, shape: tuple[int, int], kind: type) -> Array:
        return np.asarray(open_memmap(analysis.mapped(name), "w+", kind, shape))

    with collect() as notes:
        population = population_of(layout, people, spec.ancestry, spec.seed)
        genome, files = (
            genome_of(layout, people, names),
            {"allocate": allocate, "path": work / MIXED},
        )
        ready = model.prepare(spec, variants, analysis.traits, population, genome, **files)
    arrays = as_arrays(ready)
    del arrays["null.shelf"]
    arrays |= {key: len(arrays[key]) for key in _MAPPED}
    save_notes(notes, work / "prepared.json")
    write_arrays(
        work / PREPARED, **arrays, chromosome=variants.chromosome, position=variants.position
    )


def scan_share(analysis: ScanAnalysis, chunk: int) -> None:
    pieces = analysis.ready.loci.pieces(len(analysis.people))
    own = [pieces[k] for k in analysis.share("pieces", len(pieces), chunk)]
    with collect() as notes:
        found = model.scan_pieces(analysis.variants, analysis.ready, own)
    warnings = np.array(notes.warnings, str)
    write_arrays(share_file(analysis.part, "pieces", chunk), **found, warnings=warnings)
