"""A proximal bundle method seeks the prices that give the highest bound.

The bound is concave in the prices, and each try gives a plane that lies above it. The next try is
the highest point under all planes, less a penalty for straying from the best prices. Any prices
give a true bound, so nothing here needs to be exact.
"""

import numpy as np

from pbsched.solvers.exact.proof.grid import TimeGrid
from pbsched.solvers.exact.proof.paths import cheapest, empty_paths
from pbsched.solvers.jit import jit_no_arrays
from pbsched.solvers.kernel.floats import Floats
from pbsched.solvers.kernel.shop import Shop

# A plan's bound takes some 12 additions for each job and oven. Each can lose 2^-53 of a partial
# sum, which is at most twice the amounts that go into the bound. This covers that loss.
ROUNDING = 2.0**-48
PLANES = 120  # The most that are kept.
# The stride scales each move. The first aims at this share of the way to the target. It grows after
# a try that gains over half of what was hoped, and may shrink after PATIENCE that gain nothing.
FIRST_STRIDE, GROW, SHRINK, PATIENCE = 0.1, 2.5, 0.7, 8
LEAST_GAIN = 0.003  # Of the way to the target, the least gain that is still worth trying for.
EVENNESS = 0.5  # A higher price moves further. This share of the mean keeps a low one moving.
MIX_STEPS = 400  # The most shifts of weight in one call of `_mix_planes`.
_STEPS_A_CALL = 15_000


class Prices:
    """The prices are improved one try at a time. `best` are those that gave the highest `bound`.

    A job that is not on the grid is not `free`. Its price must stay at its `least` cost, since no
    path earns it. With `relative`, jobs cost nothing but have deadlines. Only the bound's sign
    counts then, so the prices keep their sum.
    """

    def __init__(
        self, shop: Shop, grid: TimeGrid, first: Floats, least: Floats, *, relative: bool
    ) -> None:
        self.shop, self.grid, self.paths, self.relative = shop, grid, empty_paths(grid), relative
        self.least, self.free = least, np.zeros(len(least))
        self.free[grid.order] = 1
        above = (first - least).clip(0) * self.free
        self.best = least + above
        self._scale = np.sqrt(above + (EVENNESS * above.mean() or 1.0)) * self.free
        # A plane is its slopes and its height. `_gram` has the dot products of the slopes, `_mix`
        # each plane's weight in the last move, and `_used` the last try in which it had any.
        self._slopes, self._gram = np.zeros((PLANES, len(least))), np.zeros((PLANES, PLANES))
        self._heights, self._mix, self._used = np.zeros((3, PLANES))
        self.stride = 0.0
        self.restart()

    def restart(self) -> None:
        """Go on from the best prices, after the grid's costs have changed."""
        self.calls, self._misses, self._count, self.converged = 0, 0, 0, False
        self.bound, slope = self.at(self.best)
        self._mix[:] = 0
        self._add(slope, 0.0)
        self._mix[0] = 1

    @property
    def steps(self) -> int:
        """The work so far."""
        return int(self.paths.sack.steps)

    def at(self, prices: Floats) -> tuple[float, Floats]:
        """Return the bound and its scaled slope in each price, and leave the paths for these."""
        paths = cheapest(self.shop, self.grid, self.paths, prices)
        self.paths.sack.steps += _STEPS_A_CALL
        # A job that the paths never run needs a higher price, and one run twice a lower.
        slope, scale = (1 - self.paths.runs) * self._scale, self._scale
        if self.relative and scale.any():
            slope -= scale * (slope @ scale) / (scale @ scale)
        return float(prices.sum() + paths - self.rounding_error(prices, paths)), slope

    def rounding_error(self, *amounts: Floats | float) -> float:
        """Return the most by which floats can overstate a bound that adds up these amounts."""
        size = sum(np.abs(amount).sum() for amount in (self.least, *amounts))
        return float(ROUNDING * (len(self.shop.jobs) + len(self.shop.ovens)) * size)

    def _add(self, slope: Floats, height: float) -> None:
        """Keep a plane, given by how far above the bound it lies at the best prices."""
        k = self._count
        if k == PLANES:  # The plane that has been unused for longest makes way.
            k = int(np.argmin(self._used + self._mix))
            self._mix[np.argmax(self._mix)] += self._mix[k]
        self._count = max(self._count, k + 1)
        self._slopes[k], self._heights[k] = slope, height
        self._mix[k], self._used[k] = 0, self.calls
        self._gram[k] = self._gram[:, k] = (self._slopes * slope).sum(axis=1)

    def improve(self, target: float) -> None:
        """Try one new set of prices. `target` is the bound hoped for, which sets the stride."""
        count, gap = self._count, target - self.bound
        self.stride = self.stride or FIRST_STRIDE * gap / max(self._gram[0, 0], 1e-100)
        self.calls, mix, heights = self.calls + 1, self._mix[:count], self._heights[:count]
        self.paths.sack.steps += _mix_planes(
            self._gram, heights, mix, self.stride, np.empty(count), MIX_STEPS
        )
        self._used[:count][mix > 0] = self.calls
        direction = (mix[:, None] * self._slopes[:count]).sum(axis=0)
        move = self.stride * direction
        # This is the gain that the planes promise. The true one can only be less.
        hoped = move @ direction + mix @ heights
        if not 0 < hoped < np.inf:
            self.converged = True
            return
        trial = self.best + move * self._scale
        bound, slope = self.at(trial)
        gain = bound - self.bound
        self.converged = hoped < LEAST_GAIN * gap and self.calls > len(trial)
        if gain > 0:  # The best prices move, and with them the place where heights are taken.
            heights += (self._slopes[:count] * move).sum(axis=1) - gain
            self.best, self.bound, self._misses = trial, bound, 0
            self.stride *= GROW if gain > hoped / 2 else 1
            self._add(slope, 0.0)
        else:
            self._add(slope, gain - slope @ move)
            self._misses += 1
            if self._misses >= PATIENCE and gain < -hoped:
                self.stride, self._misses = self.stride * SHRINK, 0


@jit_no_arrays
def _mix_planes(
    gram: Floats, heights: Floats, mix: Floats, stride: float, rates: Floats, most: int
) -> int:
    """Change `mix` to the weights of the planes that give the next move, and return the work done.

    They minimise stride·|Σ mix·slope|²/2 + Σ mix·height, and their sum stays the same. `rates` is
    room for the gradient. Each turn shifts weight to the plane with the lowest rate, from the one
    where that saves most.
    """
    count, steps = len(mix), 0
    for i in range(count):
        rates[i] = heights[i]
        for k in range(count):
            rates[i] += stride * gram[i, k] * mix[k]
    for _ in range(most):
        low, high, best, shift, hoped = 0, -1, 0.0, 0.0, 0.0
        for k in range(count):
            low, hoped = k if rates[k] < rates[low] else low, hoped + mix[k] * rates[k]
        if hoped - rates[low] < 0.02 * hoped:
            break
        for k in range(count):
            if mix[k] > 0 and rates[k] > rates[low]:
                bend = stride * (gram[k, k] + gram[low, low] - 2 * gram[low, k]) + 1e-300
                amount = min(mix[k], (rates[k] - rates[low]) / bend)
                saved = amount * (rates[k] - rates[low] - amount * bend / 2)
                if saved > best:
                    high, best, shift = k, saved, amount
        if high < 0:
            break
        mix[low], mix[high], steps = mix[low] + shift, mix[high] - shift, steps + count
        for k in range(count):
            rates[k] += stride * shift * (gram[low, k] - gram[high, k])
    return steps
