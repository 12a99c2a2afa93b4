"""The job that estimates heritabilities and writes their tables."""

from genvox.analyses.common.context import Analysis
from genvox.analyses.common.tables import write
from genvox.analyses.heritability.model import estimate
from genvox.analyses.heritability.spec import HeritabilitySpec
from genvox.cohort.population import declared_families, genome_of, population_of
from genvox.core.notes import collect
from genvox.io.job_notes import save_notes


class HeritabilityAnalysis(Analysis[HeritabilitySpec]):
    kind = HeritabilitySpec


def write_estimates(analysis: HeritabilityAnalysis) -> None:
    layout, people, spec = analysis.layout, analysis.people, analysis.spec
    with collect() as notes:
        population = population_of(layout, people, spec.ancestry, spec.seed)
        genome, traits = genome_of(layout, people, []), analysis.prepared("imaging")
        table, mean, pairs = estimate(spec, genome, traits, population, declared_families(layout))
    features = analysis.features("imaging")
    names = features["feature"].to_numpy()
    added = population.fixed_effects(spec.ancestry).shape[1] - population.given_covariates.shape[1]
    table["ranked"] |= people.ranks
    write(
        analysis,
        "heritability",
        table.assign(**features[["feature"]]).join(
            features[features.columns.difference(table.columns, sort=False)]
        ),
    )
    write(
        analysis, "mean", mean.assign(variants=genome.matrix.n_features, ancestry_components=added)
    )
    ends = {end: names[pairs[end]] for end in ("feature_a", "feature_b")}
    write(analysis, "correlations", pairs.assign(**ends))
    save_notes(notes, analysis.part.notes)
