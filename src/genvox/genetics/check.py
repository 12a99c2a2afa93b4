"""What the headers of the genotype files show, and what is wrong with them."""

import numpy as np

from genvox.core.limits import check_limit
from genvox.core.problems import Input, Problems
from genvox.genetics.genes import chosen_regions, load_genes
from genvox.genetics.people import everyone, hwe_groups, listed_people
from genvox.genetics.relatives import listed_pairs
from genvox.genetics.spec import GeneticsSpec
from genvox.io.genotypes.formats import open_readable


def check_genetics(spec: GeneticsSpec, problems: Problems) -> Input | None:
    with problems:
        chosen_regions(spec, load_genes(spec))
    if not (sources := open_readable(spec, problems)):
        return None
    first, counts = sources[0], [source.n_variants for source in sources]
    people = first.people
    with problems:
        people = everyone(sources, spec)
    ids = people["sample"].to_numpy(dtype=str)
    kept = np.ones(len(ids), bool)
    with problems:
        if spec.keep:
            kept = listed_people(spec.keep, spec.ids, people)
    qc = spec.filters
    with problems:
        if qc.hwe_within and qc.hwe is not None:
            hwe_groups(qc.hwe_within, spec.ids, people, kept)
    with problems:
        if qc.relatives:
            listed_pairs(qc.relatives, spec.ids, people, np.flatnonzero(kept), 0)
    total = sum(filter(None, counts))
    with problems:
        check_limit("variants", total, first.path)
        if qc.kinship is not None and not qc.relatives:
            check_limit("people for kinship", int(kept.sum()), first.path)
    return Input(ids[kept].tolist(), None if None in counts else total, "variants")
