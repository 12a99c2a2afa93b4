"""Names for the kinds of value that pass between modules."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Element types stay open: NumPy's stubs lose them in ordinary arithmetic.
Array = NDArray[Any]
"""An array of real numbers."""
Indices = NDArray[Any]
"""Integer positions or codes."""
Mask = NDArray[Any]
"""Booleans."""
Settings = dict[str, Any]
"""A section of the config as YAML or JSON holds it, before it becomes a `Spec`."""

COUNT_OF_CODE = np.array([2, np.nan, 1, 0])
"""The allele counts that PLINK's two-bit codes mean. The first sample is in the lowest bits."""
