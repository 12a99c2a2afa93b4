"""Names for the kinds of value that pass between modules."""

from typing import Any

from numpy.typing import NDArray

# Element types stay open: NumPy's stubs lose them in ordinary arithmetic.
Array = NDArray[Any]
"""An array of real numbers."""
Indices = NDArray[Any]
"""Integer positions or codes."""
Mask = NDArray[Any]
"""Booleans."""
Settings = dict[str, Any]
"""One section of the config, checked and with its defaults filled in."""
