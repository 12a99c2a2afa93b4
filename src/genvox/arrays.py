"""Names for the kinds of array that pass between modules."""

from typing import Any

from numpy.typing import NDArray

# Element types stay open: NumPy's stubs lose them in ordinary arithmetic.
Array = NDArray[Any]
"""Real numbers."""
Indices = NDArray[Any]
"""Integer positions or codes."""
Mask = NDArray[Any]
"""Booleans."""
