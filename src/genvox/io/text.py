"""Text as users save it: compressed or not, in UTF-8, UTF-16 or Windows-1252, any line ends."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from genvox.core.errors import InputError
from genvox.core.limits import limit, past_limit
from genvox.io.compression import DAMAGE, unpacked

_BUFFER = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {0xFEFF: None, 0x200B: None} | {0xFEE0 + code: code for code in range(0x21, 0x7F)}
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_FOREIGN_WORD = re.compile("[^\x00-\x7f]{3,}")
_LINE = "characters in one line"


class _Reader(io.BufferedReader):
    """Refuses a line that never ends, before it fills the memory."""

    def __init__(self, raw: Any, path: str | Path) -> None:
        super().__init__(raw, _BUFFER)
        self._path = path

    def readline(self, size: int | None = -1, /) -> bytes:
        most = limit(_LINE)
        line = super().readline(most + 1 if size is None or size < 0 else size)
        if len(line) > most:
            raise past_limit(_LINE, self._path)
        return line


@contextmanager
def open_bytes(path: str | Path) -> Iterator[io.BufferedReader]:
    """Open a file for reading, decompressed if its first bytes call for it.

    Faults met while reading, such as a truncated archive, become an `InputError`.
    """
    try:
        with ExitStack() as stack:
            raw = stack.enter_context(Path(path).open("rb", buffering=0))
            stream = stack.enter_context(_Reader(raw, path))
            if (content := unpacked(stream)) is not None:
                stream = stack.enter_context(_Reader(content, path))
            yield stream
    except DAMAGE as error:
        raise InputError(
            f"{path}: the compressed file is truncated or damaged ({error}). Copy it again."
        ) from None
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: no such file. Check the path.") from None
    except (IsADirectoryError, PermissionError) as error:
        raise InputError(f"{path}: {error.strerror}. Name a file that you can read.") from None


def ending(path: str | Path) -> str:
    """The ending of a file's name, in lower case and before that of any compression."""
    return Path(re.sub(r"\.(b?gz|zst|bz2|xz)$", "", str(path).lower())).suffix


def read_lines(path: str | Path) -> Iterator[str]:
    """Stream a file's lines, each ending in a plain newline except perhaps the last."""
    with open_bytes(path) as stream:
        encoding = _encoding(stream.peek(4)[:4])
        errors = "surrogateescape" if encoding == "utf-8-sig" else "strict"
        longest, most_empty, empty = limit(_LINE), limit("empty lines"), 0
        try:
            with io.TextIOWrapper(stream, encoding, errors) as text:
                for number, line in enumerate(iter(partial(text.readline, longest + 1), ""), 1):
                    if len(line) > longest:
                        raise past_limit(_LINE, f"{path}, line {number}")
                    if line.isspace() and (empty := empty + 1) > most_empty:
                        raise past_limit("empty lines", path)
                    if "\0" in line:
                        raise InputError(
                            f"{path}, line {number}: holds a NUL byte, so it is binary or "
                            "damaged. Save it as UTF-8 text."
                        )
                    yield line if line.isascii() else _repair(line, f"{path}, line {number}")
        except UnicodeError:
            raise InputError(
                f"{path}: starts as {encoding.upper()} but is not. Save it as UTF-8 text."
            ) from None


def read_text(path: str | Path) -> str:
    """The whole text of a file, with plain newlines."""
    text, most = io.StringIO(), limit("characters in a document")
    size = 0
    for line in read_lines(path):
        if (size := size + text.write(line)) > most:
            raise past_limit("characters in a document", path)
    return text.getvalue()


def decoded(line: bytes, place: str) -> str:
    """A line that was read as bytes, as `read_lines` would give it."""
    return _repair(line.decode("utf-8", "surrogateescape"), place)


def normalised(text: str) -> str:
    """One spelling for text that looks the same: composed accents and no full-width letters."""
    return unicodedata.normalize("NFC", text.translate(_LOOKALIKES))


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in start]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else "utf-8-sig"


def _repair(line: str, place: str) -> str:
    """Read bytes that are not UTF-8 as Windows-1252.

    Western text hardly has three accented letters in a row; such a run is another code page,
    which nothing in the file names.
    """
    if any(_NOT_UTF8.search(word) for word in _FOREIGN_WORD.findall(line)):
        raise InputError(
            f"{place}: the encoding is neither UTF-8 nor Windows-1252. Save the file as UTF-8."
        )
    line = _NOT_UTF8.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), line
    )
    return normalised(line)
