"""FreeSurfer's parcellations of a surface, and its lists of vertices."""

import io
import struct

import numpy as np

from genvox.core.errors import InputError
from genvox.core.kinds import Array
from genvox.io.text import open_bytes, read_lines

UNLABELLED = -1


def read_annot(path: str) -> tuple[Array, dict[int, str]]:
    """Each vertex's index in the colour table, and the name at each index.

    nibabel gives a vertex whose colour is not in the table the next colour's region, and shifts the
    names of a table with gaps.
    """
    with open_bytes(path) as stream:
        file = io.BytesIO(stream.read())
    try:
        size = _number(file)
        vertices, colours = np.frombuffer(file.read(8 * size), ">i4").reshape(size, 2).T
        entries = _colour_table(file)
        labels = np.full(size, UNLABELLED, np.int32)
        index_of = {colour: index for index, _, colour in reversed(entries) if colour}
        found, codes = np.unique(colours, return_inverse=True)
        labels[vertices] = np.array([index_of.get(c, UNLABELLED) for c in found.tolist()])[codes]
    except (struct.error, ValueError, IndexError):
        raise InputError(
            f"{path}: is not a whole .annot file with a colour table. Copy it again."
        ) from None
    used, names = set(found.tolist()), {index: name for index, name, _ in entries}
    for _, name, colour in entries:
        if colour and colour in used and names[index_of[colour]] != name:
            raise InputError(
                f"{path}: '{names[index_of[colour]]}' and '{name}' have one colour, so their "
                "vertices cannot be told apart. Give each region its own."
            )
    return labels, names


def read_vertex_list(path: str) -> Array:
    """The vertices of a .label file: below a comment and a count, each line starts with one."""
    try:
        _, count, *lines = filter(str.strip, read_lines(path))
        vertices = np.array([int(line.split()[0]) for line in lines], np.int64)
        if len(vertices) == int(count) and vertices.min() >= 0:
            return vertices
    except ValueError:
        pass
    raise InputError(f"{path}: is not a whole .label file of a surface. Copy it again.")


def _colour_table(file: io.BytesIO) -> list[tuple[int, str, int]]:
    """Index, name and colour. The newer layout starts with -2, and numbers its entries."""
    tag, count = _number(file), _number(file)
    if tag != 1 or not (count > 0 or count == -2):
        raise ValueError
    if numbered := count < 0:
        _number(file)
    _text(file)
    entries = []
    for k in range(_number(file) if numbered else count):
        index, name = _number(file) if numbered else k, _text(file)
        red, green, blue, _ = struct.unpack(">4i", file.read(16))
        entries.append((index, name, red + (green << 8) + (blue << 16)))
    return entries


def _number(file: io.BytesIO) -> int:
    return int(struct.unpack(">i", file.read(4))[0])


def _text(file: io.BytesIO) -> str:
    return file.read(_number(file)).partition(b"\0")[0].decode(errors="replace")
