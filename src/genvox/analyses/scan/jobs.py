"""The jobs of a scan: preparing it, and testing one share of the genome."""

from dataclasses import fields
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.lib.format import open_memmap

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.plan import share_file
from genvox.analyses.scan import model
from genvox.analyses.scan.loci import Loci
from genvox.analyses.scan.people import Rows, Variants
from genvox.analyses.scan.population import Population, find_population
from genvox.analyses.scan.spec import PREPARED, ScanSpec
from genvox.analyses.scan.traits import Traits
from genvox.cohort.cohort import Cohort
from genvox.core.kinds import Array
from genvox.core.matrix import Matrix
from genvox.core.notes import collect
from genvox.genetics.spec import GeneticsSpec
from genvox.io.atomic import write_arrays
from genvox.io.job_notes import save_notes
from genvox.io.layout import Layout
from genvox.io.store import Store

_PARTS = {"rows": Rows, "traits": Traits, "loci": Loci}
_MAPPED = ("values", "missing")
"""The arrays of the traits that may be too large to hold."""
_SEARCHED_AGAIN = 5000
"""In a larger cohort, relatives are those that QC found, if it looked for them."""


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
        for name in _MAPPED:
            saved[name] = np.asarray(np.load(self.mapped(name), mmap_mode="r"))[: saved[name]]
        parts = {
            name: kind(*(saved[each.name] for each in fields(kind)))
            for name, kind in _PARTS.items()
        }
        return model.Prepared(
            **parts, components=int(saved["components_added"]), robust=self.spec.robust
        )

    @cached_property
    def traits(self) -> Matrix:
        """Harmonised if the study asks. The scan ranks residuals itself, so they come unranked."""
        return self.cohort.prepared("imaging", ranks=self.people.ranks and not self.spec.robust)

    def mapped(self, name: str) -> Path:
        return self.part.work / f"{name}.npy"


def prepare(analysis: ScanAnalysis) -> None:
    """Find ancestry, relatives and loci, and make the traits ready for the tests."""
    layout, cohort, spec = analysis.layout, analysis.cohort, analysis.spec
    variants = _placed(cohort, layout.genetics.store)

    def allocate(name: str, shape: tuple[int, int], kind: type) -> Array:
        return np.asarray(open_memmap(analysis.mapped(name), "w+", kind, shape))

    with collect() as notes:
        population = population_of(layout, cohort, spec.ancestry, spec.seed)
        ready = model.prepare(spec, variants, analysis.traits, population, allocate)
    parts = [getattr(ready, name) for name in _PARTS]
    arrays = {each.name: getattr(part, each.name) for part in parts for each in fields(part)}
    arrays |= {name: len(arrays[name]) for name in _MAPPED}
    places = {"chromosome": variants.chromosome, "position": variants.position}
    save_notes(notes, analysis.part.work / "prepared.json")
    write_arrays(
        analysis.part.work / PREPARED, **arrays, **places, components_added=ready.components
    )


def scan_share(analysis: ScanAnalysis, chunk: int) -> None:
    pieces = analysis.ready.loci.pieces(len(analysis.people))
    own = [pieces[k] for k in analysis.share("pieces", len(pieces), chunk)]
    found = model.scan_pieces(analysis.variants, analysis.ready, own)
    write_arrays(share_file(analysis.part, "pieces", chunk), **found)


def population_of(layout: Layout, cohort: Cohort, wanted: int | None, seed: int) -> Population:
    """A study's ancestry and relatives. Its markers span the genome where its features may not."""
    store, people = Store(layout.genetics.work / "markers"), cohort.people
    markers = _placed(cohort, store if len(store.features()) else layout.genetics.store)
    measured = layout.genetics.spec(GeneticsSpec).filters.knows_relatives
    search = len(people) <= _SEARCHED_AGAIN or not measured
    return find_population(markers, people.covariates, people.family, wanted, search, seed)


def _placed(cohort: Cohort, store: Store) -> Variants:
    table = store.features().reindex(columns=["chrom", "pos"])
    chromosome = model.chromosome_codes(table["chrom"].astype("str").fillna("0").to_numpy(str))
    position = table["pos"].fillna(0).clip(lower=0).to_numpy(np.int64)
    return Variants(store.matrix(), cohort.store_rows("genetics"), chromosome, position)
