"""Telling changed inputs."""

import hashlib
import os
import time

import pytest

from genvox.io import stamps
from genvox.io.stamps import fingerprint, read_states, written_since


def save(path, content, date=1e9):
    time.sleep(0.02)  # longer than a tick of the file system's clock
    path.write_bytes(content)
    os.utime(path, (date, date))


@pytest.mark.parametrize("size", [100, 2**21])
@pytest.mark.parametrize("date", [1e9, 1e9 - 5, 2e9])
@pytest.mark.parametrize("is_corrected", [True, False])
def test_a_fingerprint_follows_the_content_alone(tmp_path, size, date, is_corrected):
    files, content = [tmp_path / "input", tmp_path / "absent"], bytearray(size)
    save(files[0], content)
    before = read_states(files, {})
    content[size // 2] = is_corrected
    save(files[0], content, date)
    after = read_states(files, before)
    assert after[str(files[0])].sha256 == hashlib.sha256(content).hexdigest()
    assert (fingerprint(after) != fingerprint(before)) == is_corrected


def test_a_large_file_that_nobody_touched_is_read_once(tmp_path, monkeypatch):
    save(path := tmp_path / "input", bytes(2**21))
    known = read_states([path], {})
    monkeypatch.setattr(stamps, "sha256", lambda _: pytest.fail("read again"))
    assert read_states([path], known) == known


def test_saving_or_removing_a_file_is_a_change_and_new_permissions_are_none(tmp_path):
    files = [tmp_path / name for name in ("edited", "restored", "removed", "shared")]
    for path in files:
        save(path, b"first")
    states = read_states(files, {})
    save(files[0], b"later")
    save(files[1], b"first", 2e9)
    files[2].unlink()
    files[3].chmod(0o666)
    assert written_since(states) == [str(path) for path in files[:3]]
