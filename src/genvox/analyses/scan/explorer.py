"""A scan's loci, as figures for papers and as the page lets them be explored."""

from typing import Any

import numpy as np
import pandas as pd

from genvox.analyses.scan import figures, words
from genvox.analyses.scan.findings import GENOME_WIDE
from genvox.analyses.scan.jobs import ScanAnalysis
from genvox.analyses.scan.tables import gene_list, nearest_genes
from genvox.core.kinds import Array, Indices
from genvox.imaging.maps import Brain
from genvox.report import genome
from genvox.report.section import save_figure
from genvox.report.style import inline, shorten

MOST_SAVED, MOST_DRAWN, MOST_OFFERED = 5, 40, 200
"""How many loci get files, how many a brain map and a plot on the page, and how many a panel."""
_MOST_TRAITS, _MOST_UNSELECTED, _MOST_NEAR, _MOST_GENES = 12, 5, 600, 60


class Explorer:
    """`heights` is each variant's -log10 p."""

    def __init__(self, analysis: ScanAnalysis, heights: Array, selected: pd.DataFrame) -> None:
        self.analysis, self.heights, self.selected = analysis, heights, selected
        self.features = analysis.features("genetics")
        self.leads = self.features["feature"].isin(selected["lead"]).to_numpy()

    def plot(self, traits: pd.DataFrame, sets: pd.DataFrame) -> dict[str, Any]:
        """The Manhattan plot, with a panel for each locus. The first loci's files are written."""
        shown = genome.shown_on_page(self.features, self.heights)
        shown = np.union1d(shown, np.flatnonzero(self.leads))
        line = -np.log10(GENOME_WIDE)
        plot = genome.plot_of(self.features, self.heights, shown, genome.EVIDENCE, line)
        offered, of = (
            self.selected.head(MOST_OFFERED),
            self.analysis.ready.loci.of_variant[shown] + 1,
        )
        plot["chart"]["leads"] = np.flatnonzero(self.leads[shown]).tolist()
        plot["chart"]["points"] |= {
            "locus": (of * np.isin(of, offered["locus"])).tolist(),
            "gene": self._genes_at(shown),
        }
        brain = Brain(self.analysis.layout)
        for rank, locus in enumerate(offered.itertuples()):
            own = traits[traits["locus"] == locus.locus]
            panel = {"number": int(locus.locus), "name": shorten(words.name(locus), 80)}
            panel |= {"text": words.detail(locus, own), **self._effects(locus, own)}
            panel |= {"brain": "", "about_brain": "", "region": None}
            if rank < MOST_DRAWN:
                credible = sets.loc[sets["locus"] == locus.locus, "variant"]
                panel |= self._region(locus, own, credible, rank < MOST_SAVED)
                panel |= self._brain(brain, locus, own, rank < MOST_SAVED)
            else:
                panel["about_brain"] = f"Only the {MOST_DRAWN} strongest loci are drawn."
            plot["loci"].append(panel)
        return plot

    def _genes_at(self, rows: Indices) -> list[str]:
        own = self.features.iloc[rows].reindex(columns=["chrom", "pos", "gene"])
        nearest = nearest_genes(gene_list(self.analysis), own).fillna("")
        return [
            shorten(name if name == inside or not name else f"near {name}", 60)
            for name, inside in zip(nearest, own["gene"], strict=True)
        ]

    def _effects(self, locus: pd.Series, traits: pd.DataFrame) -> dict[str, Any]:
        """Each interval's place is in per cent of a bar whose middle is zero."""
        by_region = words.unit_of(traits) and "region" in traits and traits["region"].notna().any()
        if by_region:
            traits = traits.drop_duplicates("region")
        top = traits.head(min(traits["selected"].sum() + _MOST_UNSELECTED, _MOST_TRAITS))
        names = top["region"].fillna("Outside the atlas") if by_region else words.places(top)
        reach = 1.96 * top["se"]
        scale = 48 / (top["beta"].abs() + reach).max()
        rows = [
            {
                "name": shorten(name, 70),
                "kind": "unsure" if not trait.selected else "up" if trait.beta > 0 else "down",
                "left": round(50 + scale * (trait.beta - half), 1),
                "width": round(2 * scale * half, 1),
                "beta": f"{trait.beta:.3g}",
                "p": f"{trait.p:.2g}",
            }
            for trait, name, half in zip(top.itertuples(), names, reach, strict=True)
        ]
        allele = getattr(locus, "counted_allele", None)
        per = f"{shorten(allele, 12)} allele" if isinstance(allele, str) else "unit"
        unit = "standard deviations" if self.analysis.spec.robust else "the measure's units"
        about = f"Effects per {per}, in {unit}, with 95% intervals."
        if by_region:
            about += f" Each region shows the strongest of its {words.unit_of(top)}."
        if not top["selected"].all():
            about += " Grey ones are not selected."
        return {"traits": rows, "about_traits": about}

    def _region(
        self, locus: pd.Series, traits: pd.DataFrame, credible: pd.Series, save: bool
    ) -> dict[str, Any]:
        members = self.analysis.ready.loci.members(locus.locus - 1)
        near = self.features.iloc[members].reindex(columns=["feature", "chrom", "pos"])
        near = near.assign(height=self.heights[members], lead=near["feature"] == locus.lead)
        near["credible"] = near["feature"].isin(credible)
        near["r2"] = _ld(self.analysis, members, members[near["lead"]][:1]) ** 2
        placed = near["pos"].notna().all() and near["pos"].any()
        near["x"] = near["pos"] / 1e6 if placed else np.arange(len(near))
        title = f"Chromosome {locus.chrom} (Mb)" if placed else "Variants, in table order"
        genes = gene_list(self.analysis)
        genes = genes[genes["chrom"] == locus.chrom] if placed else genes.iloc[:0]
        genes = genes.assign(start=genes["start"] / 1e6, end=genes["end"] / 1e6)
        margin = 0.02 * np.ptp(near["x"]) or 0.1
        limits = float(near["x"].min() - margin), float(near["x"].max() + margin)
        genes = genes[(genes["end"] >= limits[0]) & (genes["start"] <= limits[1])]
        at = near.loc[near["lead"], "x"].iloc[0]
        genes = genes.iloc[np.argsort(np.maximum(genes["start"] - at, at - genes["end"]))]
        if save:
            caption = (
                f"Locus {locus.locus}, {words.name(locus)}. Left: its variants, with the credible "
                "set outlined. Right: the measures most affected, with 95% intervals; grey ones "
                "are not selected."
            )
            figure = figures.locus_figure(near, genes, traits.head(_MOST_TRAITS), title, limits)
            save_figure(self.analysis.part, f"locus_{locus.locus}", figure, caption)

        kept = genome.thin(near["x"].to_numpy(float), near["height"].to_numpy(), _MOST_NEAR)
        kept = np.union1d(kept, np.flatnonzero(near["lead"]))
        near = near.iloc[kept]
        points = genome.points_of(near, near["x"].to_numpy(float), near["height"].to_numpy()) | {
            "gene": self._genes_at(members[kept]),
            "r2": near["r2"].astype(float).round(2).tolist(),
            "colour": figures.ld_class(near["r2"]).tolist(),
            "credible": near["credible"].astype(int).tolist(),
        }
        track = genes.head(_MOST_GENES)[["gene", "start", "end"]].itertuples(index=False)
        chart: dict[str, Any] = {
            "points": points,
            "leads": np.flatnonzero(near["lead"]).tolist(),
            "line": None,
        }
        chart |= {"genes": [[shorten(name, 14), start, end] for name, start, end in track]}
        chart |= {"axis": {"title": title, "range": limits}, "label": genome.EVIDENCE}
        return {"region": chart | {"evidence": True}}

    def _brain(
        self, brain: Brain, locus: pd.Series, traits: pd.DataFrame, save: bool
    ) -> dict[str, str]:
        shown = traits[traits["selected"]] if traits["selected"].any() else traits
        z = (shown["beta"] / shown["se"]).set_axis(shown["feature"])
        if save:
            brain.write(z, self.analysis.part.figures / f"locus_{locus.locus}")
        if not (drawing := brain.draw(z, "z-score")):
            return {"about_brain": brain.why_not()}
        which = "the selected measures" if shown is not traits else "measures that are not selected"
        about = f"The z-scores of {which}, {drawing.where}."
        if save:
            caption = f"Locus {locus.locus}, {words.name(locus)}. {about}"
            save_figure(self.analysis.part, f"locus_{locus.locus}_brain", drawing.figure, caption)
        return {"brain": inline(drawing.figure), "about_brain": about}


def _ld(analysis: ScanAnalysis, members: Indices, lead: Indices) -> Array:
    """Each variant's correlation with the lead: Rogers and Huff's, if they are hard calls."""
    matrix, rows = analysis.variants[:2]
    own, first = (matrix.read(each, rows, np.float32) for each in (members, lead))
    if not np.isin(np.nan_to_num(own), (0, 1, 2)).all():
        return pd.DataFrame(own.T).corrwith(pd.Series(first[0])).fillna(0).to_numpy()
    import allel

    calls = (np.nan_to_num(each, nan=-1).astype(np.int8) for each in (own, first))
    return np.nan_to_num(allel.rogers_huff_r_between(*calls)).ravel()
