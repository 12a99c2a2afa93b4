"""Label tables in their many forms, and every parser on damaged input."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from genvox.core.errors import InputError
from genvox.genetics.genotypes import load_genotypes
from genvox.imaging.scans import list_scans
from genvox.io.images.labels import read_labels
from genvox.io.images.series import read_series
from genvox.io.images.volumes import Image
from genvox.io.tables import table as tables
from genvox.io.tables.genes import read_genes
from genvox.study.config import read_study
from tests.sides import random_counts, save_bed, save_image

LABEL_FORMS = {
    "AAL": "1 Left-Caudé 2001\r\n17 Hippocampus 2002\r\n\r\n",
    "BIDS": "index\tabbreviation\tname\n1\tc\tLeft-Caudé\n17\th\tHippocampus\n",
    "FreeSurfer": "#No. Name: R G B A\n1  Left-Caudé 1 2 3 0\n# a gap\n17 Hippocampus 4 5 6 0\n",
    "name first": "Atlas of 2024\nRegion;Label\nLeft-Caudé;1,0\nHippocampus;17,0\n".encode(
        "cp1252"
    ),
    "R": '"","value","name"\n"1",1,"Left-Caudé"\n"2",17,"Hippocampus"\n'.encode("utf-16"),
    "R without a corner": '"value" "name"\n"1" 1 "Left-Caudé"\n"2" 17 "Hippocampus"\n',
}


@pytest.mark.parametrize("form", LABEL_FORMS)
def test_every_form_of_label_table_gives_the_same_names(tmp_path, form):
    content = LABEL_FORMS[form]
    (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert read_labels(tmp_path / "t") == {1: "Left-Caudé", 17: "Hippocampus"}


def test_label_names_may_have_spaces_and_repeat(tmp_path):
    (tmp_path / "t").write_text("1 Left insula\n2 Pole\n3 Pole\n")
    assert read_labels(tmp_path / "t") == {1: "Left insula", 2: "Pole_2", 3: "Pole_3"}
    (tmp_path / "t").write_text("1 a\n1 b\n")
    with pytest.raises(InputError, match="line 2: the label 1 is named twice"):
        read_labels(tmp_path / "t")


@pytest.mark.parametrize("name", ["plain", "=1+1", 'with\t"tab"'])
def test_long_tables_are_written_as_short_ones_are(tmp_path, monkeypatch, name):
    frame = pd.DataFrame({"a": [name, None], "b": [np.nan, -0.25], "c": pd.Categorical(["x", "y"])})
    tables.write_tsv(frame, tmp_path / "short")
    monkeypatch.setattr(tables, "_LONG", 1)
    tables.write_tsv(frame, tmp_path / "long")
    assert (tmp_path / "long").read_text() == (tmp_path / "short").read_text()


def test_wide_values_come_back_as_they_were_written(tmp_path):
    values, names = np.array([[1 / 3, np.nan], [-1e-300, 7]]), ['a\t"b"', "=1+1"]
    tables.write_values(["01", "é"], names, values, tmp_path / "t")
    expected = pd.DataFrame(values, pd.Index(["01", "é"], name="sample"), names)
    pd.testing.assert_frame_equal(tables.read_numeric(tmp_path / "t"), expected, check_exact=True)


def genotypes(path, **more):
    own = read_study({"genetics": {"path": path, **more}}).genetics
    with load_genotypes(own, path.parent) as loaded:
        return loaded.variants


def bed_beside(path):
    return genotypes(path.with_suffix(".bed"))


def scans(path):
    return list_scans(read_study({"imaging": {"path": path}}).imaging)


VCF = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b\n1 5 . A C . . . GT:DS 0/1:1 0|0:0.2\n"
VALID = {
    "labels.txt": ("index name\n1 a\n2 b\n", read_labels),
    "genes.txt": ("1 10 20 A\n2 5 9 B\n", read_genes),
    "genes.csv": ("gene,chr,start,end\nA,1,10,20\n", read_genes),
    "genes.bed": ("chr1\t10\t20\tA\n", read_genes),
    "genes.gtf": ('1\tx\tgene\t1\t9\t.\t+\t.\tgene_id "A";\n', read_genes),
    "series.txt": ("1 2\n0.5 1\n2 0.25\n", read_series),
    "ids.txt": ("f a\nf b\n", tables.read_ids),
    "scans.csv": ("id,image,atlas\na,a.nii,b.nii\n", scans),
    "g.csv": ("id,m,n\na,0,1\nb,2,1\n", genotypes),
    "markers.csv": (
        "snp,chr,pos\nm,1,5\nn,X,7\n",
        lambda p: genotypes(p.with_name("g.csv"), markers=p),
    ),
    "g.vcf": (VCF.replace(" ", "\t"), genotypes),
    "t.ped": ("f a 0 0 1 -9 A C 0 0\nf b 0 0 2 1 C C AT G\n", genotypes),
    "t.map": ("1 m 0 5\nX n 0 7\n", lambda path: genotypes(path.with_suffix(".ped"))),
    "t.tped": ("1 m 0 5 A C C C\n", genotypes),
    "t.traw": ("CHR SNP (C)M POS COUNTED ALT 0_a 0_b\n1 m 0 5 A C 1 NA\n", genotypes),
    "t.raw": ("FID IID PAT MAT SEX PHENOTYPE m_A m_HET\nf a 0 0 1 -9 2 0\n", genotypes),
    "genes.loc": ("7 1 10 20 + A\n8 X 5 9 - B\n", read_genes),
    "g.bim": (None, bed_beside),
    "g.fam": (None, bed_beside),
    "image.nii": (None, lambda path: Image(path).volume()),
}
PIECES = [
    b"",
    b" ",
    b"\t",
    b"\n",
    b",",
    b"#",
    b"-",
    b".",
    b"9" * 25,
    b"x",
    b"\xff\xff",
    b"\0",
    b"\xc2\xb2",
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", VALID)
def test_any_damage_gives_a_result_or_an_input_error(tmp_path, name):
    save_bed(tmp_path / "g.bed", random_counts(2, 3))
    save_image(tmp_path / "image.nii", np.ones((2, 2, 2)))
    (tmp_path / "g.csv").write_text(VALID["g.csv"][0])
    (tmp_path / "t.tfam").write_text("f a 0 0 1 -9\nf b 0 0 2 1\n")
    for each in "t.ped", "t.map":
        (tmp_path / each).write_text(VALID[each][0])
    text, read = VALID[name]
    valid = (tmp_path / name).read_bytes() if text is None else text.encode()
    edit = st.tuples(st.integers(0, len(valid)), st.integers(0, 6), st.sampled_from(PIECES))

    @settings(max_examples=40)
    @given(st.lists(edit, max_size=3))
    def damaged(edits):
        content = valid
        for at, length, piece in edits:
            length = len(piece) if name.endswith(".nii") else length
            content = content[:at] + piece + content[at + length :]
        (tmp_path / name).write_bytes(content)
        with suppress(InputError if edits else ()):
            assert len(read(tmp_path / name))

    damaged()
