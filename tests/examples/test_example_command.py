"""`genvox example`, against a server on loopback that stands in for GitHub."""

import gzip
import hashlib
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from bed_reader import open_bed
from studies import ROOT, read_tsv

from genvox.cli import main
from genvox.core.home import resource
from genvox.examples import bxd, originals, thousand_genomes
from genvox.study.check import check
from genvox.study.config import read_study
from genvox.study.config_file import read_config

EXAMPLES = sorted((ROOT / "config" / "examples").glob("*.yaml"))
PANEL = "integrated_call_samples_v3.20130502.ALL.panel"
APOE = "1KGP_hg19_APOE_1MB.vcf.gz"
GT = '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">'


class Files(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path not in self.server.files:
            return self.send_error(404)
        content = self.server.files[self.path]
        self.send_response(200)
        self.send_header("Content-Length", len(content) + self.server.withheld)
        self.end_headers()
        return self.wfile.write(content)

    def log_message(self, *_):
        pass


class Server(HTTPServer):
    withheld = 0

    def publish(self, name, content):
        self.files["/{repository}/{commit}/{path}".format(**resource("originals")[name])] = content


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Server(("127.0.0.1", 0), Files) as server:
        server.files, server.address = {}, f"http://127.0.0.1:{server.server_port}"
        layout = originals._ADDRESS.split("/", 3)[3]
        monkeypatch.setattr(originals, "_ADDRESS", f"{server.address}/{layout}")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def bxd_archive(path, markers, strains, counts, sizes):
    """As R/qtl2 packs a cross. `markers` has the name, chromosome and position."""
    names = pd.Index(markers[0], name="marker")
    tables = {
        "geno": pd.DataFrame(np.array([*"BHD-"])[counts], names, strains),
        "pmap": pd.DataFrame({"chr": markers[1], "pos": np.array(markers[2]) / 1e6}, names),
        "pheno": sizes.rename_axis("id").assign(**{"10001": 1.0}),
    }
    with ZipFile(path, "w") as archive:
        for name, table in tables.items():
            text = table.to_csv(na_rep="NA", float_format="%.17g")
            archive.writestr(f"bxd_{name}.csv", f"# BXD data\n# nrow {len(table)}\n{text}")
    return path.read_bytes()


def vcf(samples, records):
    header = "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *samples])
    rows = ["\t".join(map(str, [*site, ".", "PASS", ".", "GT", *gt])) for site, gt in records]
    return gzip.compress("\n".join(["##fileformat=VCFv4.1", GT, header, *rows, ""]).encode(), 1)


def panel(rows):
    return "\n".join(["sample\tpop\tsuper_pop\tgender\t\t", *map("\t".join, rows), ""]).encode()


def expect(monkeypatch, name, content):
    """Take a stand-in for the original of this name."""
    monkeypatch.setitem(resource("originals")[name], "sha256", hashlib.sha256(content).hexdigest())
    return content


@pytest.fixture
def mice(tmp_path, monkeypatch):
    """A small archive, and the checksums of the files that it should give."""
    sizes = pd.DataFrame(np.nan, ["BXD5", "BXD2", "BXD1"], list(bxd._TRAITS))
    sizes.loc[["BXD1", "BXD5"], "12660"] = 483.95312, 500
    markers = ["a", "b"], ["1", "X"], [3010274, 8_200_000]
    counts = np.array([[0, 1, 2], [2, 3, 0]])
    expected = {
        "bxd.bed": bytes([0x6C, 0x1B, 1, 0b00_10_11, 0b11_01_00]),
        "bxd.bim": b"1\ta\t0\t3010274\tD\tB\nX\tb\t0\t8200000\tD\tB\n",
    }
    sums = {name: hashlib.sha256(content).hexdigest() for name, content in expected.items()}
    monkeypatch.setitem(resource("examples")["bxd-brain"], "sha256", sums)
    archive = bxd_archive(tmp_path / "bxd.zip", markers, ["BXD1", "BXD2", "BXD5"], counts, sizes)
    return expect(monkeypatch, "bxd.zip", archive)


@pytest.mark.parametrize("source", ["public", "mirror", "folder"])
def test_an_example_is_fetched_converted_and_written(server, mice, tmp_path, source):
    if source == "public":
        server.publish("bxd.zip", mice)
    server.files["/mirror/bxd.zip"] = mice
    flags = {"mirror": ["--from", f"{server.address}/mirror/"], "folder": ["--from", "."]}
    assert main(["example", "bxd-brain", *flags.get(source, [])]) == 0
    study = read_study(read_config(tmp_path / "bxd-brain" / "study.yaml"))
    assert study.genetics.path == ("data/bxd-brain/bxd.bed",)
    sizes = read_tsv(tmp_path / "bxd-brain" / study.imaging.path).set_index("sample_id")
    assert sizes["brain_weight_GN12660"].to_dict() == {"BXD1": 483.953, "BXD5": 500}
    assert [path.name for path in (tmp_path / "bxd-brain" / "data").iterdir()] == ["bxd-brain"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("absent", "404.*`--from`"),
        ("cut", "ended after"),
        ("no archive", "cannot be converted"),
        ("other data", "bxd.bim has the SHA-256"),
    ],
)
def test_a_bad_download_leaves_nothing_and_can_be_repeated(
    server, mice, tmp_path, capsys, monkeypatch, fault, message
):
    with ZipFile("bxd.zip") as old, ZipFile("other.zip", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b",X,", b",2,"))
    served = {
        "cut": mice,
        "no archive": b"<html>",
        "other data": (tmp_path / "other.zip").read_bytes(),
    }
    if fault in served:
        server.publish("bxd.zip", expect(monkeypatch, "bxd.zip", served[fault]))
    server.withheld = 10 * (fault == "cut")
    assert main(["example", "bxd-brain", "mine"]) == 1
    assert re.search(message, capsys.readouterr().err)
    assert list((tmp_path / "mine").rglob("*")) == [tmp_path / "mine" / "data"]
    server.publish("bxd.zip", expect(monkeypatch, "bxd.zip", mice))
    server.withheld = 0
    assert main(["example", "bxd-brain", "mine"]) == 0


def test_an_original_with_another_checksum_is_refused(server, capsys):
    server.publish("yeast.rda", b"other")
    assert main(["example", "yeast"]) == 1
    assert hashlib.sha256(b"other").hexdigest() in capsys.readouterr().err


def test_a_study_is_never_overwritten_and_data_is_fetched_once(server, mice, tmp_path, capsys):
    assert main(["example", "bxd-brain", ".", "--from", "."]) == 0
    assert main(["example", "bxd-stability", "."]) == 1
    assert "study.yaml exists already" in capsys.readouterr().err
    (tmp_path / "study.yaml").unlink()
    assert main(["example", "bxd-stability", "."]) == 0


def test_examples_are_listed_and_a_misspelt_one_is_named(capsys):
    assert main(["example"]) == 0
    listed = dict(line.split(": ", 1) for line in capsys.readouterr().out.splitlines())
    assert list(listed) == [path.stem for path in EXAMPLES]
    assert all(text.endswith((".", "?")) for text in listed.values())
    assert main(["example", "yest"]) == 1
    assert "Did you mean 'yeast'" in capsys.readouterr().err


def test_every_original_has_a_checksum_of_its_own():
    sums = [each["sha256"] for each in resource("originals").values()]
    assert len(set(sums)) == len(sums) and all(re.fullmatch("[0-9a-f]{64}", each) for each in sums)


def test_every_file_of_an_example_is_verified_before_or_after_its_conversion():
    named = set(
        re.findall(r"shared/data/([\w-]+)/([\w.-]+)", "".join(p.read_text() for p in EXAMPLES))
    )
    assert {folder for folder, _ in named} == set(resource("examples"))
    for folder, file in named:
        entry = resource("examples")[folder]
        pattern = "|".join(entry["from"]).replace("*", ".*")
        sources = [v for k, v in resource("originals").items() if re.fullmatch(pattern, k)]
        assert sources and all(re.fullmatch("[0-9a-f]{40}", each["commit"]) for each in sources)
        assert file in entry.get("sha256", {}) or all("sha256" in each for each in sources)


def test_regions_are_cut_to_europeans_and_biallelic_snps(tmp_path):
    people = [
        ("c", "GBR", "EUR", "female"),
        ("b", "YRI", "AFR", "male"),
        ("a", "FIN", "EUR", "male"),
    ]
    files = {
        "all.panel": panel(people),
        "one.vcf.gz": vcf("abc", [((2, 5, "rs1", "A", "G"), ["0|1", "0|0", "1|1"])]),
        "two.vcf.gz": vcf(
            "abc",
            [
                ((3, 7, "rs2", "A", "G,T"), ["0|2", "0|0", "1|1"]),
                ((3, 8, "rs3", "AT", "A"), ["0|1", "0|0", "1|1"]),
                ((3, 9, "rs4", "C", "T"), [".|.", "1|1", "0|0"]),
            ],
        ),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    thousand_genomes.convert([tmp_path / name for name in files], tmp_path)
    with open_bed(tmp_path / "eur_regions.bed") as bed:
        np.testing.assert_array_equal(bed.read(), [[1, np.nan], [2, 0]])
        assert [*bed.iid, *bed.sex, *bed.sid, *bed.allele_1] == [
            "a",
            "c",
            1,
            2,
            "rs1",
            "rs4",
            *"GT",
        ]


def assert_ready(folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert check(read_study(read_config(folder / "study.yaml"))).problems == []


def test_the_mice_have_the_recorded_checksums(shared, server, tmp_path, monkeypatch):
    """The archive is rebuilt, in its published layout, from an independent conversion's tables."""
    folder = shared / "bxd-brain"
    calls = read_tsv(folder / "genotypes.tsv.gz").set_index("sample_id").T
    markers = read_tsv(folder / "markers.tsv").to_numpy().T.tolist()
    sizes = read_tsv(folder / "brain_traits_all.tsv").set_index("sample_id")
    sizes.columns = sizes.columns.str.removeprefix("GN")
    counts = calls.fillna(3).to_numpy(int)
    archive = bxd_archive(tmp_path / "z", markers, calls.columns, counts, sizes)
    server.publish("bxd.zip", expect(monkeypatch, "bxd.zip", archive))
    assert main(["example", "bxd-brain"]) == 0
    assert_ready(tmp_path / "bxd-brain", monkeypatch)


@pytest.mark.slow
def test_the_yeast_agrees_with_an_independent_conversion(shared, server, tmp_path, monkeypatch):
    theirs, ours = shared / "yeast-brem", tmp_path / "yeast" / "data" / "yeast-brem"
    for path in (theirs / "original").iterdir():
        server.publish(path.name, path.read_bytes())
    assert main(["example", "yeast"]) == 0
    columns = {"markers.tsv": ["chrom", "pos"], "genes.tsv": ["chrom", "start", "end"]}
    for name in "genotypes.tsv.gz", "expression.tsv.gz", *columns:
        a, b = (pd.read_csv(each / name, sep="\t", index_col=0) for each in (ours, theirs))
        b = b[columns.get(name, b.columns)]
        assert (list(a.index), list(a.columns)) == (list(b.index), list(b.columns))
        np.testing.assert_allclose(a, b, rtol=0, atol=1e-6)
    assert (ours / "kegg_pathways.gmt").read_text() == (theirs / "kegg_pathways.gmt").read_text()
    assert_ready(tmp_path / "yeast", monkeypatch)


@pytest.mark.slow
def test_the_europeans_have_the_recorded_checksums(shared, server, tmp_path, monkeypatch):
    """The APOE region is the published file. The others are rebuilt from PLINK 2's conversion."""
    for path in *(shared / "aal-atlas").glob("aal.nii.*"), shared / "gene-lists" / "glist-hg19":
        server.publish(path.name, path.read_bytes())
    server.publish(PANEL, panel(read_tsv(shared / "1kg-apoe" / "samples.tsv").to_numpy()))
    with open_bed(shared / "1kg-eur-regions" / "eur_regions.bed") as bed:
        calls = np.array(["0|0", "0|1", "1|1"], object)[bed.read(dtype="int8").T]
        sites = zip(
            bed.chromosome, bed.bp_position, bed.sid, bed.allele_2, bed.allele_1, strict=True
        )
        records, samples = zip(sites, calls, strict=True), list(bed.iid)
    for region in read_tsv(shared / "1kg-eur-regions" / "regions.tsv").itertuples():
        own = [next(records) for _ in range(region.n_snps)]
        server.publish(APOE.replace("APOE", region.region), vcf(samples, own))
    server.publish(APOE, (shared / "1kg-apoe" / "apoe_1mb.vcf.gz").read_bytes())
    for address, content in server.files.items():
        if re.search("1KGP|panel", name := address.rpartition("/")[2]):
            expect(monkeypatch, name, content)
    assert main(["example", "apoe-hippocampus"]) == 0
    named = re.findall(r" (data/\S+)", (tmp_path / "apoe-hippocampus" / "study.yaml").read_text())
    assert len(set(named)) == 4
    for name in named:
        assert (tmp_path / "apoe-hippocampus" / name).read_bytes() == (
            shared / name[5:]
        ).read_bytes()
