"""Readers stop at a limit, and do not read on to the end."""

import bz2
import gzip
import lzma
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import zstandard

from genvox.core import limits
from genvox.core.errors import InputError
from genvox.io.images.labels import read_labels
from genvox.io.images.matrices import read_matrix
from genvox.io.images.series import read_series
from genvox.io.tables.gene_sets import read_gmt
from genvox.io.tables.genes import read_genes
from genvox.io.tables.joined import Table
from genvox.io.tables.table import read_ids, read_records, read_table
from genvox.io.text import open_bytes, read_text
from genvox.study.config import read_study

PACKERS = {"gz": gzip.compress, "zst": zstandard.compress, "bz2": bz2.compress, "xz": lzma.compress}


@pytest.fixture
def lower(monkeypatch):
    return lambda what, most: monkeypatch.setitem(limits.LIMITS, what, (most, "Remedy"))


def traits(path, **keys):
    spec = read_study({"imaging": {"path": path, **keys}}).imaging
    return Table(spec.tables, spec)


def byte_lines(path):
    with open_bytes(path) as stream:
        return list(stream)


@pytest.mark.parametrize("packer", PACKERS)
def test_an_endless_line_is_refused_in_little_memory(tmp_path, lower, packer):
    lower("characters in one line", 10**6)
    (path := tmp_path / "endless").write_bytes(PACKERS[packer](b"a" * 2**22) * 750)
    for reader in read_table, read_genes, read_gmt, read_labels, read_text, byte_lines:
        with pytest.raises(InputError, match=r"endless.*characters in one line exceed"):
            reader(path)


def test_one_frame_is_not_unpacked_whole(tmp_path):
    with zstandard.open(path := tmp_path / "a.zst", "wb") as file:
        for _ in range(100):
            file.write(bytes(10**7))
    tracemalloc.start()
    with open_bytes(path) as stream:
        assert stream.read(5) == bytes(5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 10**8


@pytest.mark.parametrize("packer", ["zst", "bz2"])
def test_frames_are_read_whole_and_a_cut_one_is_refused(tmp_path, packer):
    rng = np.random.default_rng(0)
    parts = [rng.bytes(100_000), bytes(5_000_000), b"x", rng.bytes(3000)]
    packed = b"".join(map(PACKERS[packer], parts))
    (path := tmp_path / "frames").write_bytes(packed)
    assert b"".join(byte_lines(path)) == b"".join(parts)
    path.write_bytes(packed[:-5])
    with pytest.raises(InputError, match="truncated"):
        byte_lines(path)


@pytest.mark.parametrize(
    ("reader", "head", "row", "what"),
    [
        (traits, "id,x\n", "s{},1\n", "people"),
        (read_table, "id,x\n", "s{},1\n", "people in a table"),
        (read_ids, "", "s{}\n", "people in a table"),
        (lambda path: traits(path, where={"x": 2}), "id,x\n", "s{},1\n", "rows of people"),
        (read_records, "a,b\n", "s{},1\n", "rows"),
        (read_records, "a,b\n", "s{},1\n", "cells held as text"),
        (read_series, "a,b\n", "{}.5,1\n", "rows"),
        (read_matrix, "", "{}.5,1\n", "connectome nodes"),
        (read_labels, "", "{0} region{0}\n", "regions"),
        (read_gmt, "", "set{}\t.\tgene\n", "rows"),
        (read_genes, "", "1 5 9 gene{}\n", "rows"),
        (read_table, "id,x\ns,1\n", "\n", "empty lines"),
        (read_table, "id,x\ns,1\n", ",\n", "empty lines"),
        (read_table, "", "# {}\n", "empty lines"),
        (read_table, "id", ",x{}", "columns"),
        (read_table, "id,", "x{}", "characters in one cell"),
        (read_text, "", "{}\n", "characters in a document"),
    ],
)
def test_a_reader_stops_at_its_limit_before_a_later_fault(tmp_path, lower, reader, head, row, what):
    lower(what, 200)
    text = head + "".join(row.format(k) for k in range(2000))
    (path := tmp_path / "long.gz").write_bytes(gzip.compress(f"{text}\n\0".encode()))
    with pytest.raises(InputError, match=f"long.gz: its {what} exceed the limit of 200"):
        reader(str(path))


def test_only_chosen_people_count_and_a_repeated_id_is_named(tmp_path, lower):
    lower("people", 60)
    rows = [f"s{k},{visit},{k < 60}\n" for k in range(100) for visit in (1, 2)]
    (path := tmp_path / "t.csv").write_text("".join(["id,visit,ok\n", *rows]))
    assert len(traits(path, where={"ok": True}, earliest="visit").samples) == 60
    with pytest.raises(InputError, match="'s0' is also on line 2"):
        traits(path)


def test_containers_have_limits_too(tmp_path, lower):
    frame = pd.DataFrame({"id": [f"s{k}" for k in range(100)], "x": 1.5})
    frame.to_parquet(tmp_path / "t.parquet")
    frame.to_excel(tmp_path / "t.xlsx", index=False)
    lower("people", 60)
    with pytest.raises(InputError, match="people exceed"):
        traits(tmp_path / "t.parquet")
    lower("bytes of an unpacked spreadsheet", (tmp_path / "t.xlsx").stat().st_size)
    with pytest.raises(InputError, match="unpacked spreadsheet exceed"):
        read_table(tmp_path / "t.xlsx")
