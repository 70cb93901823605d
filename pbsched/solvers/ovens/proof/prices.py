"""The volume algorithm: a subgradient method that averages its directions.

Any prices give a true bound, so nothing here needs to be exact.
"""

from math import inf

import numpy as np

from pbsched.solvers.compiled.floats import Floats
from pbsched.solvers.ovens.arrays import Shop
from pbsched.solvers.ovens.proof.grid import Grid
from pbsched.solvers.ovens.proof.paths import cheapest, empty_paths

FIRST_STRIDE = 0.1
FIRST_BLEND = 0.1
EVENNESS = 1.0
BLEND_SHRINK = 0.9

ROUNDING = 1e-12  # Of the prices' sum, far more than adding them up can lose.
_PATIENCE, _SHRINK, _GROW, _LEAST_STRIDE = 12, 0.66, 1.1, 2e-3
_STEPS_A_CALL = 10_000


class Prices:
    """`best` are the prices that gave the highest `bound`.

    With `relative`, jobs cost nothing but have deadlines. Only the bound's sign counts then, so the
    prices keep their sum.
    """

    def __init__(
        self, shop: Shop, grid: Grid, first: Floats, least: Floats, *, relative: bool
    ) -> None:
        self.shop, self.grid, self.paths = shop, grid, empty_paths(grid)
        self.least, self.relative = least, relative
        self.free = np.zeros(len(least))
        self.free[grid.order] = 1
        self.best = least + (first - least).clip(0) * self.free
        self.restart()

    def restart(self, stride: float = FIRST_STRIDE) -> None:
        """Go on from the best prices, after the grid's costs have changed."""
        self.stride, self.blend, self._misses, self.calls = stride, FIRST_BLEND, 0, 0
        self.bound, self._direction = self.at(self.best)

    @property
    def settled(self) -> bool:
        return bool(self.stride < _LEAST_STRIDE)

    @property
    def steps(self) -> int:
        return int(self.paths.sack.steps)

    def at(self, prices: Floats) -> tuple[float, Floats]:
        """The bound, and how it changes with each price. It leaves the paths for these prices."""
        paths = cheapest(self.shop, self.grid, self.paths, prices)
        self.paths.sack.steps += _STEPS_A_CALL
        bound, slope = prices.sum() + paths, (1 - self.paths.runs) * self.free
        if self.relative and (whole := prices.sum()):
            slope -= bound / whole * self.free
        return bound - ROUNDING * (abs(prices).sum() - paths), slope

    def improve(self, target: float) -> None:
        above = self.best - self.least
        scale = above + (above.mean() * EVENNESS or 1.0)
        direction = self._direction * scale
        direction[(above <= 0) & (direction < 0)] = 0
        if not (norm := direction @ self._direction) > 0 or not self.bound < target < inf:
            self.stride = 0.0
            return
        trial = np.maximum(
            self.best + self.stride * (target - self.bound) / norm * direction, self.least
        )
        if self.relative and trial.sum():
            trial *= self.best.sum() / trial.sum()
        bound, slope = self.at(trial)
        change = slope - self._direction
        ideal = -(direction @ change) / max((change * scale) @ change, 1e-300)
        self._direction += min(max(ideal, self.blend / 10), self.blend) * change
        self.calls += 1
        if bound > self.bound:
            self.best, self.bound, self._misses = trial, bound, 0
            if slope @ direction >= 0:
                self.stride = min(self.stride * _GROW, 2.0)
        elif (misses := self._misses + 1) < _PATIENCE:
            self._misses = misses
        else:
            self.stride, self._misses = self.stride * _SHRINK, 0
            self.blend = max(self.blend * BLEND_SHRINK, 0.01)
