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
_PIECE = 1 << 15
_ZSTD_STEP = 1 << 11  # is unpacked whole, to 64 MiB at most: 4 bytes can stand for 128 KiB


def unpacked(file: io.BufferedReader) -> Any:
    """A stream of the file's content, or None if it is not compressed."""
    start = file.peek(16)[:16]
    if start.startswith(_BGZF_END[:2]):
        if start[:4] == _BGZF_END[:4] and start[12:14] == b"BC":
            _check_bgzf_end(file)
        return igzip.open(file)
    if start.startswith(_ZSTD_STARTS):
        return _Frames(file, _ZstdFrame)
    if start.startswith(b"BZh") and start[4:10] == b"1AY&SY":
        return _Frames(file, bz2.BZ2Decompressor)
    return lzma.LZMAFile(file) if start.startswith(b"\xfd7zXZ\0") else None


def _check_bgzf_end(file: io.BufferedReader) -> None:
    """A file from bgzip that is cut between two of its blocks is still valid gzip."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - len(_BGZF_END)))
    if file.read() != _BGZF_END:
        raise EOFError("it lacks bgzip's end mark")
    file.seek(0)


class _ZstdFrame:
    """A decompressor like `bz2`'s, which unpacks no more at once than it must."""

    def __init__(self) -> None:
        self._inner = zstandard.ZstdDecompressor(None, 2**31).decompressobj()
        self._held = memoryview(b"")

    @property
    def eof(self) -> bool:
        return self._inner.eof

    @property
    def needs_input(self) -> bool:
        return not self._held

    @property
    def unused_data(self) -> bytes:
        return self._inner.unused_data + self._held

    def decompress(self, data: bytes, max_length: int) -> bytes:
        """Stops soon after `max_length` bytes. New data may come only while `needs_input`."""
        self._held, parts, size = self._held or memoryview(data), [], 0
        while self._held and size < max_length and not self.eof:
            parts.append(self._inner.decompress(self._held[:_ZSTD_STEP]))
            self._held, size = self._held[_ZSTD_STEP:], size + len(parts[-1])
        return b"".join(parts)


class _Frames(io.RawIOBase):
    """Consecutive compressed frames. Zstandard's own reader passes over a last one that is cut."""

    def __init__(self, file: io.BufferedReader, new_frame: Any) -> None:
        self._file, self._new_frame = file, new_frame
        self._frame, self._ready = new_frame(), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, target: Any) -> int:
        while not self._ready:
            piece = b""
            if self._frame.eof:
                if not (piece := self._frame.unused_data or self._file.read(_PIECE)):
                    return 0
                self._frame = self._new_frame()
            elif self._frame.needs_input and not (piece := self._file.read(_PIECE)):
                raise EOFError("it ends within a frame")
            try:
                self._ready = memoryview(self._frame.decompress(piece, len(target)))
            except OSError as error:
                raise EOFError(error) from None
        count = min(len(target), len(self._ready))
        target[:count], self._ready = self._ready[:count], self._ready[count:]
        return count
