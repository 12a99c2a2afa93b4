"""The report's section on brain features."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from nibabel.orientations import apply_orientation, io_orientation

from genvox.core.errors import examples
from genvox.core.kinds import Array
from genvox.core.matrix import Matrix
from genvox.imaging.failed import distances, far_overall
from genvox.imaging.kinds.volumes import Volumes
from genvox.imaging.scans import is_image
from genvox.imaging.space import Atlas
from genvox.imaging.stage import planned
from genvox.io.images.volumes import Image
from genvox.io.job_notes import load_notes
from genvox.io.layout import Layout
from genvox.report.section import Section
from genvox.report.style import BLUE, DIVERGING, ORANGE, RED, new_figure, shorten
from genvox.stats.transforms import standardised

_SHOWN = 150


def imaging_section(layout: Layout) -> None:
    part, kind = layout.imaging, planned(layout)
    matrix, samples, unit = part.store.matrix(), part.store.samples(), kind.unit
    section = Section("Brain features", methods=kind.methods(matrix.n_features))
    if kind.per_person and (fwhm := kind.spec.smoothing_mm):
        smoothing = f"Scans were smoothed with a Gaussian kernel of {fwhm:g} mm FWHM."
        section.methods = f"{smoothing} {section.methods}"
    if kind.spec.failed == "drop":
        section.methods += (
            " Scans were left out as failed if they were blank, lay far from the rest overall, or "
            f"had values beyond {kind.spec.failed_sd:g} robust standard deviations."
        )
    section.remarks.append(f"{matrix.n_samples:,} people have {matrix.n_features:,} {unit}.")
    section.size = f"{matrix.n_features:,} {unit if matrix.n_features > 1 else 'measure'}"
    section.add_notes(load_notes(part.notes))

    distance, n_varying = distances(map(matrix.read, matrix.slices()))
    if n_constant := matrix.n_features - n_varying:
        section.remarks.append(f"{n_constant:,} {unit} are constant, and get no weight.")
    far = far_overall(distance, matrix.n_features)
    if far.any():
        section.warnings.append(
            f"The brain features of {far.sum():,} people lie far from everyone else's "
            f"({examples(samples[far], 10)}). They are kept; check their scans, and see "
            "`imaging.failed` and `imaging.failed_ids`."
        )
    caption = (
        f"Left: correlations among {min(_SHOWN, matrix.n_features)} {unit}, before covariates "
        "are removed. Right: each person's root mean square z-score; a failed scan stands out."
    )
    names = part.store.features(["feature"])["feature"]
    if n_varying > 2 or far.any():
        section.add_figure(part, "features", _overview(matrix, names, distance, far), caption)
    if isinstance(kind, Volumes) and kind.per_person and (figure := _alignment(kind)):
        caption = "The first scan, with the outline of what is extracted. The two should agree."
        section.add_figure(part, "alignment", figure, caption)
    section.save(part)


def _overview(matrix: Matrix, names: pd.Series, distance: Array, far: Array) -> Figure:
    figure = new_figure(height=3.6)
    left, right = figure.subplots(1, 2)
    shown = np.unique(np.linspace(0, matrix.n_features - 1, _SHOWN).astype(int))
    z = standardised(matrix.read(shown))
    heat = left.imshow(z @ z.T / max(matrix.n_samples - 1, 1), cmap=DIVERGING, vmin=-1, vmax=1)
    ticks = np.unique(np.linspace(0, len(shown) - 1, 16).astype(int))
    left.set_yticks(ticks, [shorten(names[shown[k]], 24) for k in ticks], fontsize=7)
    left.set_xticks([])
    figure.colorbar(heat, ax=left, label="Correlation", shrink=0.8)
    colours = np.where(far, RED, BLUE)
    right.scatter(np.arange(len(distance)) + 1, distance, s=9, c=colours, linewidths=0)
    right.set(xlabel="People, in order of ID", ylabel="Root mean square z-score")
    right.set_ylim(0, 1.1 * distance.max() or 1)
    return figure


def _alignment(kind: Volumes) -> Figure | None:
    plan, scan = kind.plan, kind.plan.scans[0]
    if not is_image(scan.image) or not kind.reads_scans:
        return None
    image = Image(scan.image)
    (volume,) = image.volumes([scan.volume or 0])
    if kind.mask and kind.voxel_step:
        labels = kind.mask.on(image.grid)
    elif atlas := Atlas.read(scan.atlas) if scan.atlas else kind.atlas:
        labels = atlas.on(image.grid)
    elif kind.voxel_step == 1:
        labels = plan.volume(np.ones(len(plan.voxels), int))
    else:
        return None
    turn = io_orientation(image.grid.affine)
    volume, labels = apply_orientation(volume, turn), apply_orientation(labels, turn)
    sizes = image.grid.voxel_sizes[np.argsort(turn[:, 0])]
    centre = np.quantile(np.argwhere(labels), [0.35, 0.5, 0.5], axis=0).diagonal().astype(int)
    figure = new_figure(height=3.0)
    views = ("Sagittal", "Coronal, left on the left", "Axial, left on the left")
    for axis, axes in enumerate(figure.subplots(1, 3)):
        across, up = np.delete(sizes, axis)
        cuts = (each.take(centre[axis], axis).T for each in (volume, labels))
        _draw_cut(axes, *cuts)
        axes.set(title=views[axis], aspect=up / across)
    return figure


def _draw_cut(axes: Axes, values: Array, labels: Array) -> None:
    """A slice, with lines between neighbouring voxels whose labels differ."""
    axes.imshow(values, cmap="gray", origin="lower", interpolation="nearest")
    y, x = np.nonzero(np.diff(labels, axis=1))
    axes.vlines(x + 0.5, y - 0.5, y + 0.5, color=ORANGE, linewidth=0.5)
    y, x = np.nonzero(np.diff(labels, axis=0))
    axes.hlines(y + 0.5, x - 0.5, x + 0.5, color=ORANGE, linewidth=0.5)
    axes.set_axis_off()
