"""Anderson acceleration of many fixed-point iterations side by side."""

import numpy as np

from genvox.core.kinds import Array, Indices

_MEMORY = 5


class Anderson:
    """Extrapolates each lane's next point from its last few points and their images."""

    def __init__(self, n_lanes: int, size: int) -> None:
        self._residual_steps, self._image_steps = np.zeros((2, n_lanes, _MEMORY, size))
        self._residual, self._image = np.zeros((2, n_lanes, size))
        self._seen = np.zeros(n_lanes, dtype=int)

    def forget(self, lanes: Indices) -> None:
        self._seen[lanes] = self._residual_steps[lanes] = self._image_steps[lanes] = 0

    def extrapolate(self, lanes: Indices, points: Array, images: Array) -> Array:
        """The mixture of recent images whose residuals, image less point, cancel best."""
        residuals = images - points
        seen, slot = self._seen[lanes, None] > 0, self._seen[lanes] % _MEMORY
        self._residual_steps[lanes, slot] = seen * (residuals - self._residual[lanes])
        self._image_steps[lanes, slot] = seen * (images - self._image[lanes])
        self._residual[lanes], self._image[lanes] = residuals, images
        self._seen[lanes] += 1

        steps = self._residual_steps[lanes]
        gram, own = steps @ steps.mT, np.arange(_MEMORY)
        gram[:, own, own] = (1 + 1e-8) * gram[:, own, own] + (gram[:, own, own] == 0)
        mixture = np.linalg.solve(gram, steps @ residuals[:, :, None])
        return images - (mixture.mT @ self._image_steps[lanes])[:, 0]
