"""The jobs that plan, extract and store the brain features."""

from genvox.core.notes import collect
from genvox.core.problems import Problems, refuse
from genvox.imaging.batches import read_batches, write_batch
from genvox.imaging.catalogue import kind_of
from genvox.imaging.doubts import gathered
from genvox.imaging.kinds.base import Kind
from genvox.imaging.plan import Plan
from genvox.imaging.spec import ImagingSpec
from genvox.imaging.storing import write_store
from genvox.io.images.volumes import write_image
from genvox.io.job_notes import load_notes, save_notes
from genvox.io.layout import Layout


def build_plan(layout: Layout) -> None:
    part, problems = layout.imaging, Problems()
    kind = kind_of(part.spec(ImagingSpec))
    with collect() as notes, gathered():
        kind.survey(problems)
        refuse(problems.found)
        plan = kind.make_plan()._replace(left_out=kind.left_out)
    if len(plan.maps):
        maps = plan.grid.image(plan.volume(plan.maps.T))
        write_image(maps, part.results / "ica_components.nii.gz")
    plan.save(part.work / "plan.npz")
    save_notes(notes, part.work / "plan.json")


def planned(layout: Layout) -> Kind:
    """The study's kind of feature, with its shared files and its plan."""
    kind, problems = kind_of(layout.imaging.spec(ImagingSpec)), Problems()
    with gathered(told=False):  # the plan has told them
        kind.read_shared(problems)
    refuse(problems.found)
    if kind.per_person:
        kind.plan = Plan.load(layout)
    return kind


def extract_batch(layout: Layout, number: int) -> None:
    kind = planned(layout)
    kind.scans = kind.plan.batch(number, kind.spec.batches)
    write_batch(layout.imaging.work / "batches" / f"{number}.bin", kind.scans, kind.extract)


def build_imaging(layout: Layout) -> None:
    """From a ready table, or from the extracted batches, to the store and its tables."""
    part, entries = layout.imaging, []
    with collect() as notes:
        kind = planned(layout)
        if kind.per_person:
            load_notes(part.work / "plan.json").repeat()
            entries = read_batches(layout, kind.spec.batches)
        write_store(part, kind, kind.features(entries), entries)
    save_notes(notes, part.notes)
