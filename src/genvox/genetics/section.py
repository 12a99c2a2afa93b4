"""The report's section on genotypes."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from genvox.core.kinds import Settings
from genvox.genetics.ledger import FILTERS, KEPT, filters_of
from genvox.genetics.spec import GeneticsSpec
from genvox.io.job_notes import load_notes
from genvox.io.layout import Layout
from genvox.io.tables.table import read_numeric, write_tsv
from genvox.report.section import Section
from genvox.report.style import BLUE, GREY, ORANGE, new_figure
from genvox.report.words import count


def genetics_section(layout: Layout) -> None:
    part = layout.genetics
    spec = part.spec(GeneticsSpec)
    tables = {"people": "samples.tsv", "variants": "variants.tsv"}
    flows = {of: _flow(part.results / name, filters_of(of), spec) for of, name in tables.items()}
    ancestry = json.loads((part.work / "ancestry.json").read_text(encoding="utf-8"))
    section = Section("Genotypes", methods=_methods(spec, flows, ancestry))
    section.add_notes(load_notes(part.notes))
    section.remarks.insert(0, _summary(layout, flows, spec))
    noun = "gene-wise component" if spec.features == "gene_pcs" else "variant"
    section.size = count(part.store.matrix().n_features, noun)
    if thinned := {of: flow for of, flow in flows.items() if flow["removed"].any()}:
        caption = f"{' and '.join(thinned).capitalize()} left after each step of QC."
        section.add_figure(part, "qc", _flow_figure(thinned), caption)
    if len(ancestry["shares"]) > 1:
        figure = _ancestry_figure(read_numeric(layout.ancestry), np.array(ancestry["shares"]))
        caption = (
            f"Ancestry components of {ancestry['markers']:,} LD-pruned SNPs. Clusters or a "
            "gradient show ancestry or large families."
        )
        section.add_figure(part, "ancestry", figure, caption)
    table = pd.concat(flows, names=["of", None]).reset_index(level=0)
    write_tsv(table, part.results / "qc.tsv")
    if thinned:
        section.tables["qc.tsv"] = "What each filter removed, in the order applied"
    section.save(part)


def _setting(spec: GeneticsSpec, name: str) -> float | None:
    """A filter's threshold, or None if it is off or has none."""
    value = getattr(spec.filters, name, None)
    is_off = value is False or (name == "kinship" and not spec.filters.removes_relatives)
    return None if is_off else value


def _flow(path: Path, filters: list[str], spec: GeneticsSpec) -> pd.DataFrame:
    """One row for the input and one for each filter that was on or removed anything."""
    status = pd.read_csv(path, sep="\t", usecols=["status"], dtype="category")["status"]
    counts = status.value_counts()
    steps = [name for name in filters if name in counts or _setting(spec, name) is not None]
    removed = np.array([0, *(counts.get(name, 0) for name in steps)])
    left = counts[KEPT] + removed.sum() - removed.cumsum()
    return pd.DataFrame({"step": ["input", *steps], "removed": removed, "left": left})


def _summary(layout: Layout, flows: dict[str, pd.DataFrame], spec: GeneticsSpec) -> str:
    kept = (f"{f['left'].iloc[-1]:,} of {f['left'][0]:,} {noun}" for noun, f in flows.items())
    summary = f"{' and '.join(kept)} are kept"
    if spec.features == "gene_pcs":
        summary += f", and give {layout.genetics.store.matrix().n_features:,} gene-wise components"
    return f"{summary}."


def _flow_figure(flows: dict[str, pd.DataFrame]) -> Figure:
    rows = max(map(len, flows.values()))
    figure = new_figure(height=0.8 + 0.34 * rows, width=4.5 * len(flows))
    panels = figure.subplots(1, len(flows), squeeze=False)[0]
    for axes, (noun, flow) in zip(panels, flows.items(), strict=True):
        _draw_flow(axes, flow)
        axes.set(title=noun.capitalize(), ylim=(rows - 0.5, -0.6))
    return figure


def _draw_flow(axes: Axes, flow: pd.DataFrame) -> None:
    axes.barh(flow.index, flow["left"], color=[GREY] + [BLUE] * (len(flow) - 1), height=0.65)
    gone = axes.barh(flow.index, flow["removed"], left=flow["left"], color=ORANGE, height=0.65)
    labels = [
        f"{left:,} (\N{MINUS SIGN}{removed:,})" if removed else f"{left:,}"
        for left, removed in zip(flow["left"], flow["removed"], strict=True)
    ]
    axes.bar_label(gone, labels, padding=4, fontsize=8)
    steps = (FILTERS[step]["label"] for step in flow["step"][1:])
    axes.set_yticks(flow.index, ["In the input", *steps])
    axes.set(xticks=[], xlim=(0, 1.55 * flow["left"][0]))
    axes.spines[["bottom", "left"]].set_visible(False)
    axes.tick_params(length=0)


def _ancestry_figure(pcs: pd.DataFrame, shares: np.ndarray) -> Figure:
    figure = new_figure(height=3.0)
    pairs = [k for k in (0, 2) if k + 1 < len(shares)]
    *panels, scree = figure.subplots(1, len(pairs) + 1)
    size = float(np.clip(4000 / len(pcs), 2, 14))
    for axes, k in zip(panels, pairs, strict=True):
        points = pcs.iloc[:, k], pcs.iloc[:, k + 1]
        axes.scatter(*points, s=size, alpha=0.6, linewidths=0, rasterized=len(pcs) > 5000)
        axes.locator_params(nbins=4)
        axes.set_xlabel(f"PC{k + 1} ({shares[k]:.1%})")
        axes.set_ylabel(f"PC{k + 2} ({shares[k + 1]:.1%})")
    scree.bar(np.arange(len(shares)) + 1, 100 * shares, color=GREY)
    scree.set(xlabel="Component", ylabel="Variance explained (%)")
    scree.locator_params(axis="x", integer=True)
    return figure


def _methods(spec: GeneticsSpec, flows: dict[str, pd.DataFrame], ancestry: Settings) -> str:
    qc = spec.filters
    within = " within a group" if qc.hwe_within else ""
    window = f"{qc.ld_window_kb:g} kb" if qc.ld_window_kb else f"{qc.ld_window} variants"
    steps = [
        each["methods"].format(on, within=within, window=window)
        for key, each in FILTERS.items()
        if (on := _setting(spec, key)) is not None
    ]
    people, variants = (flow["left"].iloc[-1] for flow in flows.values())
    sentences = [
        f"Quality control removed, in turn, {'; '.join(steps)}." if steps else "",
        f"The genotypes of {people:,} people at {variants:,} variants were kept.",
    ]
    if spec.features == "gene_pcs":
        sentences.append(
            "The z-scored variants of each gene were replaced by the fewest principal components "
            f"that explain {spec.gene_variance:.0%} of their variance."
        )
    if ancestry["shares"]:
        sentences.append(
            f"Ancestry components were computed from {ancestry['markers']:,} LD-pruned SNPs."
        )
    return " ".join(filter(None, sentences))
