"""Compressed files, known by their first bytes. One that ends too early raises `EOFError`."""

import bz2
import io
import lzma
from typing import Any

import zstandard
from isal import igzip, isal_zlib

DAMAGE: Any = (EOFError, igzip.BadGzipFile, isal_zlib.error, zstandard.ZstdError, lzma.LZMAError)

_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_ZSTD_STARTS = (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")  # pzstd starts with a skippable frame
_PIECE = 1 << 15  # genotypes shrink a thousandfold, and a piece is unpacked whole


def unpacked(file: io.BufferedReader) -> Any:
    """A stream of the file's content, or None if it is not compressed."""
    start = file.peek(16)[:16]
    if start.startswith(_BGZF_END[:2]):
        if start[:4] == _BGZF_END[:4] and start[12:14] == b"BC":
            _check_bgzf_end(file)
        return igzip.open(file)
    if start.startswith(_ZSTD_STARTS):
        return _Frames(file, lambda: zstandard.ZstdDecompressor(None, 2**31).decompressobj())
    if start.startswith(b"BZh") and start[4:10] == b"1AY&SY":
        return _Frames(file, bz2.BZ2Decompressor)
    return lzma.LZMAFile(file) if start.startswith(b"\xfd7zXZ\0") else None


def _check_bgzf_end(file: io.BufferedReader) -> None:
    """A file from bgzip that is cut between two of its blocks is still valid gzip."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - len(_BGZF_END)))
    if file.read() != _BGZF_END:
        raise EOFError("it lacks bgzip's end mark")
    file.seek(0)


class _Frames(io.RawIOBase):
    """Consecutive compressed frames. Zstandard's own reader passes over a last one that is cut."""

    def __init__(self, file: io.BufferedReader, new_frame: Any) -> None:
        self._file, self._new_frame = file, new_frame
        self._frame, self._ready = new_frame(), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, target: Any) -> int:
        while not self._ready:
            left = self._frame.unused_data if self._frame.eof else b""
            if not (piece := left or self._file.read(_PIECE)):
                if not self._frame.eof:
                    raise EOFError("it ends within a frame")
                return 0
            if self._frame.eof:
                self._frame = self._new_frame()
            try:
                self._ready = memoryview(self._frame.decompress(piece))
            except OSError as error:
                raise EOFError(error) from None
        count = min(len(target), len(self._ready))
        target[:count], self._ready = self._ready[:count], self._ready[count:]
        return count
