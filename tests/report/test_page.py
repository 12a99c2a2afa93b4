"""The report in a browser: what it opens with, and each thing that a reader can do."""

from pathlib import Path

import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from browser import browser, open_page
from report_studies import report_of, save_traits, scan_files, scan_study
from sides import AFFINE, save_image
from studies import read_tsv

from genvox.io.layout import Layout
from genvox.report.genome import EVIDENCE, genome_plot, thin
from genvox.report.page import default_title, write_report
from genvox.report.section import Section
from genvox.report.style import new_figure

N, P, FIRST, SECOND = 200, 240, 30, 170
VARIANT, GENE, TRAIT = "</script><script>window.ran=1//", "<b>x</b>", "<img/src=x/onerror=ran=1>_a"
TITLE = "Hippocampi <i>&</i> genes"
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
_PLACE = """([canvas, name]) => {
  canvas.scrollIntoView({ block: "center" });
  const { points } = JSON.parse(canvas.parentNode.nextElementSibling.textContent);
  const [k, { x, y }] = [points.name.indexOf(name), Chart.getChart(canvas).scales];
  const { left, top } = canvas.getBoundingClientRect();
  return [left + x.getPixelForValue(points.x[k]), top + y.getPixelForValue(points.y[k])];
}"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("page"), np.random.default_rng(0)
    x, y = rng.binomial(2, 0.4, (N, P)).astype(float), rng.standard_normal((N, 4))
    y[:, 0] += 1.5 * x[:, FIRST]
    y[:, 2] -= 1.1 * x[:, SECOND]
    variants = {
        "variant": [VARIANT if k == FIRST else f"rs{k}" for k in range(P)],
        "chrom": np.repeat(list("123"), 80),
        "pos": np.tile(100_000 * np.arange(1, 81), 3),
    }
    imaging = save_traits(folder, y, [TRAIT, "2", "3", "4"])
    labels = np.arange(1, 5, dtype=np.int16).repeat(128).reshape(8, 8, 8)
    (folder / "labels.tsv").write_text(f"index\tname\n1\t{TRAIT}\n")
    imaging |= {
        "atlas": save_image(folder / "a.nii", labels, AFFINE),
        "labels": folder / "labels.tsv",
    }
    genes = f"1 3050000 3150000 {GENE}\n3 1200000 1300000 NEXT\n"
    analysis = scan_study(folder, x, imaging, variants, genes, q=1e-3)
    report_of(analysis, TITLE)
    return analysis


@pytest.fixture(scope="module")
def chromium():
    with browser() as launched:
        yield launched


@pytest.fixture
def page(request, chromium, study):
    """Whatever a test does, nothing fails, runs from a name, or asks for another file."""
    page, errors, requests = open_page(
        chromium, study.layout.report, **getattr(request, "param", {})
    )
    yield page
    assert errors == [] and [url for url in requests[1:] if not url.startswith("data:")] == []
    assert not page.evaluate("window.ran") and page.locator("b, h1 i, img[src=x]").count() == 0
    page.close()


def place_of(page, name, canvas="#findings > figure canvas"):
    return page.evaluate(_PLACE, [page.locator(canvas).element_handle(), name])


def column(table, name):
    at = table.locator("th").all_inner_texts().index(name) + 1
    return table.locator(f"tbody tr:visible td:nth-child({at})").all_inner_texts()


def test_it_opens_with_the_findings_one_figure_and_what_they_are_worth(page):
    assert page.inner_text("h1") == TITLE and page.title().startswith(TITLE)
    assert page.inner_text(".headline") == "2 loci are linked to the brain measures."
    first = page.locator("#findings .found li").first.inner_text()
    assert f"{VARIANT} near {GENE} on chromosome 1 is linked to {TRAIT}" in first
    assert page.locator("#findings > figure").count() == 1
    headings = page.locator("#findings h3").all_inner_texts()
    assert headings == ["How sure it is", "What to do next", "Warnings"]
    assert page.inner_text(".facts a") == "1 warning to read"
    assert "Check its genome build" in page.inner_text("#warnings")


def test_pointing_names_the_variant_its_gene_and_its_p(page, study):
    p = read_tsv(study.part.results / "variants.tsv.gz").set_index("variant")["p"]
    for name, gene, place in (
        (VARIANT, GENE, "1, at 3,100,000"),
        ("rs170", "near NEXT", "3, at 1,100,000"),
    ):
        page.mouse.move(*place_of(page, name))
        lines = page.locator("#tip div").all_inner_texts()
        assert lines[:3] == [name, f"Gene: {gene}", f"Chromosome {place}"]
        assert float(lines[3].removeprefix("p = ")) / p[name] == pytest.approx(1, rel=0.06)
    page.mouse.move(0, 0)
    assert page.is_hidden("#tip")


@pytest.mark.parametrize("way", ["plot", "list", "table"])
def test_choosing_a_locus_shows_its_traits_and_brain_map(page, study, way):
    number = str(read_tsv(study.part.results / "loci.tsv")["locus"][1])
    shown = page.locator(".locus:visible")
    assert shown.locator("tbody td").first.inner_text() == TRAIT
    before = shown.locator("img").get_attribute("src")
    if way == "plot":
        page.mouse.click(*place_of(page, "rs170"))
    elif way == "list":
        page.select_option(".loci select", number)
    else:
        page.locator(".table[open] td").get_by_role("button", name=number, exact=True).click()
    assert shown.get_attribute("data-locus") == number
    assert shown.locator("tr.down td").first.inner_text() == "3"
    assert shown.locator("img").get_attribute("src") != before
    assert shown.locator("img").evaluate("image => image.naturalWidth") > 500
    z = nib.load(study.part.figures / f"locus_{number}.nii.gz").get_fdata()
    assert z[4:6].max() < -5 and not z[:4].any()


def test_the_plot_of_a_locus_names_its_variants_too(page):
    page.mouse.move(*place_of(page, VARIANT, ".locus:visible canvas"))
    lines = page.locator("#tip div").all_inner_texts()
    assert lines[:2] == [VARIANT, f"Gene: {GENE}"] and lines[-1] == "r² = 1"


def test_tables_sort_and_filter(page, study):
    loci, table = read_tsv(study.part.results / "loci.tsv"), page.locator(".table").first
    for query, expected in {
        "RS170": loci["lead"] == "rs170",
        GENE: loci["nearest_gene"] == GENE,
        "p < 0.3": loci["p"] < 0.3,
        "chrom=2 start>=2,000,000": (loci["chrom"] == 2) & (loci["start"] >= 2e6),
        "selected=yes": loci["selected"],
    }.items():
        table.locator("input").fill(query)
        assert column(table, "lead") == loci["lead"][expected].tolist() != []
        assert f"{expected.sum()} of {len(loci)} rows" in table.locator(".tools").inner_text()
    table.locator("input").fill("")
    assert table.locator("th", has_text="chrom").get_attribute("title") == "The chromosome."
    for order in (sorted, lambda starts: sorted(starts, reverse=True)):
        table.get_by_role("button", name="start").click()
        assert column(table, "start") == [f"{start:,}" for start in order(loci["start"])]


@pytest.mark.parametrize("page", [PHONE], indirect=True)
def test_a_phone_has_it_all_within_its_width(page):
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.touchscreen.tap(*place_of(page, "rs170"))
    assert "rs170" in page.locator(".locus:visible p").first.inner_text()
    image = page.locator(".locus:visible img")
    assert image.bounding_box()["width"] < 360
    image.tap()
    assert image.bounding_box()["width"] > 700


def test_without_scripts_the_figure_is_a_picture(chromium, study):
    page, *_ = open_page(chromium, study.layout.report, java_script_enabled=False)
    assert page.is_visible("#findings > figure img") and page.locator(".locus:visible").count() == 1


def test_a_locus_without_positions_genes_or_an_atlas_is_shown_too(tmp_path, chromium):
    rng = np.random.default_rng(0)
    x = rng.standard_normal((N, 6))
    save_traits(tmp_path, x, list("abcdef"))["path"].rename(tmp_path / "x.tsv")
    imaging = save_traits(tmp_path, x[:, [2]] + rng.standard_normal((N, 1)), ["only"])
    analysis = scan_files(tmp_path, {"path": tmp_path / "x.tsv", "qc": False}, imaging)
    page, errors, _ = open_page(chromium, report_of(analysis))
    page.mouse.move(*place_of(page, "c"))
    assert page.locator("#tip div").first.inner_text() == "c" and errors == []
    assert "c is linked to only" in (text := page.inner_text(".locus:visible"))
    assert "name their atlas" in text
    assert list(Section.load(analysis.part).figures) == ["figures/manhattan.png"]
    assert not Section.load(analysis.layout.imaging).figures


def test_a_finding_opens_the_page_and_its_warnings_bear_on_how_sure_it_is(tmp_path):
    layout, sure = Layout(tmp_path), ["Quite."]
    Section("a", headline="Nothing.", certainty=sure).save(layout.analysis("a"))
    found = Section("b", headline="A link.", found=True, certainty=sure, warnings=["By site."])
    found.save(layout.analysis("b"))
    write_report(layout, ["analyses/a", "analyses/b"], 0, False)
    opening, _, rest = layout.report.read_text().partition("</section>")
    assert 'class="headline">A link.' in opening
    assert "may overturn" in opening and "may overturn" not in rest


def test_qc_that_removed_nothing_has_no_figure(study):
    genotypes = Section.load(study.layout.genetics)
    assert "figures/qc.png" not in genotypes.figures and not genotypes.tables


@pytest.mark.parametrize(
    ("output", "title"),
    [
        ("results/bxd-brain", "bxd-brain"),
        ("adni/out", "adni"),
        *((name, None) for name in ("out", ".", "results/study", "../Output_2", "/home/me/out")),
    ],
)
def test_the_default_title_is_never_that_of_any_folder(output, title):
    expected = title or "Brain imaging genetics of 90 people"
    assert default_title(Path(output), ["12 variants", "90 people"]) == expected


def test_thinning_keeps_the_peaks_and_leaves_no_gap():
    rng = np.random.default_rng(0)
    x, heights = np.linspace(0, 1, 200_000), rng.exponential(0.43, 200_000)
    kept = thin(x, heights, 5000)
    assert len(kept) <= 5000 and {*np.argsort(-heights)[:1000]} <= {*kept}
    assert np.histogram2d(x[kept], heights[kept], (50, 8), ((0, 1), (0, 2)))[0].all()


def test_a_million_variants_stay_below_ten_megabytes_in_any_number_of_plots(tmp_path):
    k, layout = np.arange(1_000_000), Layout(tmp_path)
    features = pd.DataFrame({"chrom": k // 45_455 + 1, "pos": k % 45_455 * 3000 + 1})
    features["feature"] = "chr1:123456789:A:G_" + pd.Series(k).astype("str")
    heights = np.random.default_rng(0).exponential(0.43, len(k))
    plot = genome_plot(features.assign(gene="LINC01234"), heights, EVIDENCE)
    assert features["feature"][heights.argmax()] in plot["chart"]["points"]["name"]
    section, part = Section("a", headline="Found."), layout.analysis("a")
    section.add_figure(part, "manhattan", new_figure(1, 1), "All variants.", plot)
    section.save(part)
    write_report(layout, ["analyses/a"] * 16, 0, False)
    assert 5 < layout.report.read_text().count('class="genome"') < 16
    assert layout.report.stat().st_size < 10_000_000
