"""How a job fails."""

import logging
from pathlib import Path

import pytest

from genvox.core.job import explain


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device that is always full")
def test_a_full_disk_is_named(monkeypatch):
    monkeypatch.setattr(logging, "raiseExceptions", True)
    with pytest.raises(OSError, match="space") as caught:
        Path("/dev/full").write_text("result")
    assert explain(caught.value).startswith("The disk is full")
    assert explain(FileNotFoundError("x.tsv")) == "x.tsv"
