"""min ||C - A X|| over permutations. Floats narrow the choice, and exact arithmetic decides what they leave open."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphiso._base import Matrix, Monitor
from graphiso.procrustes.model import Norm, error_share, is_within_gap
from graphiso.procrustes.structured import assignment
from graphiso.procrustes.structured._capacities import CapacityTree
from graphiso.procrustes.structured.assignment import chosen
from graphiso.procrustes.structured.column_costs import ColumnCosts, as_capacities, meets
from graphiso.procrustes.structured.exact import ROUNDING_GAP
from graphiso.procrustes.structured.recognition import Columns
from graphiso.procrustes.structured.rounding import Order

_MAX_BRANCHED = 40  # columns; past this, l2, l-infinity and "rows" keep the gap that their bound leaves
_CUT_ROUNDS = 60
_REWEIGHED_PAIRS = 10**6  # over all rounds of reweighing, each of which is a whole assignment
_TREE_WORK = 10**10  # entries that branch and bound may read: some ten seconds
_GROWTHS = (0.003, 0.01, 0.03, 0.06, 0.1, 0.2, 0.4, 1, 3)  # of the bound, to which the caps rise in turn
_MAX_SUMS = 300  # of the objective in the tree
_MAX_SUM_ENTRIES = 10**7
_FEW_TIES = 20
_MANY_TIES = 2000  # permutations that floats cannot tell from the best, and that are compared exactly
_NEAR = 1e-10  # of the level: past that many, what is this near to the best is let go


class ColumnSearch:
    """Column j of C is column best[j] of A. The state is valid whenever the monitor interrupts."""

    def __init__(self, columns: Columns, monitor: Monitor) -> None:
        self.costs = ColumnCosts(columns)
        self.allowed = columns.allowed
        self.constraints = columns.constraints
        self.norm = columns.norm
        self.monitor = monitor

        self.best: Order | None = None
        self.value = math.inf
        self.lower_bound = 0.0
        self.unique: bool | None = None
        self.method = "linear-assignment"
        self._level = math.inf  # of `best`
        self._ceiling = math.inf  # floats give no permutation that is as good a higher level
        self._floor = 0.0  # the level of `lower_bound`
        self._is_proved = False  # that no permutation is better in exact arithmetic
        self._is_tied = False  # another permutation is exactly as good as `best`
        self._is_close = False  # another is, or may be, within rounding of it
        self._doubts = 0  # comparisons that could not be decided
        self._near_ties = 0

    @property
    def is_exact(self) -> bool:
        return self.best is not None and self.costs.is_exact(self.best)

    @property
    def is_optimal(self) -> bool:
        """Whole numbers are compared exactly, wherever the norm's square is whole too."""
        gap = 0.0 if self.costs.is_whole and self.norm is not Norm.L2 else ROUNDING_GAP
        return self._is_proved or self.is_exact or (self.value > 0 and is_within_gap(self.value, self.lower_bound, gap))

    def offer(self, order: Order | None, method: str) -> None:
        if order is None or not self._is_feasible(order):
            return
        if self.best is not None and np.array_equal(order, self.best):
            return
        level = self.costs.level(order)
        if level > self._ceiling:
            return
        is_near = self.costs.above(self.costs.level_above(order)) >= self._level
        if self.best is not None and is_near:
            self._near_ties += 1
            self._is_close = True
            sign = 0 if self.costs.is_summed_exactly(level) else self.costs.compare(order, self.best)
            self._doubts += sign is None
            self._is_tied |= sign == 0
            if sign != -1:
                return
        self._keep(order, method)
        self._is_close = is_near
        if not is_near:
            self._near_ties = 0

    def _keep(self, order: Order, method: str) -> None:
        self.best = order
        self.method = method
        self.value = self.costs.value(order)
        self._level = self.costs.level(order)
        self._ceiling = self.costs.above(self.costs.level_above(order))
        self._is_tied = self._is_close = False

    def _is_feasible(self, order: Order) -> bool:
        return bool(chosen(self.allowed, order).all()) and all(meets(rule, order) for rule in self.constraints)

    def _prove(self, level: float) -> None:
        self._floor = max(self._floor, level)
        self.lower_bound = max(self.lower_bound, self.costs.value_below(level))

    def _conclude(self, unique: bool | None) -> None:
        self._is_proved = True
        self._prove(self._level)
        if self.best is not None and not is_within_gap(self.value, self.lower_bound, ROUNDING_GAP):
            self.lower_bound = max(self.lower_bound, self.costs.own_value_below(self.best))
        self.unique = unique

    def solve(self) -> None:
        costs = self.costs.pair_costs(self.monitor)
        if self.norm is Norm.L1:
            found = self._least_maximum(costs)
        elif self.costs.columns.is_additive:
            found = self._least_sum(costs)
        else:
            found = self._reweigh(costs)
        if found is None:
            self.lower_bound = math.inf
        elif self.unique is None and (self.constraints or (len(costs) <= _MAX_BRANCHED and not self._is_proved)):
            self.monitor.begin("branch and bound")
            self._branch(costs)

    def _least_sum(self, costs: Matrix) -> Order | None:
        found = assignment.cheapest(costs, self.costs.error, self.monitor, is_whole=self.costs.is_whole)
        if found is None:
            return None
        order, near = found.order, found.near
        self.offer(order, "linear-assignment")
        self._prove(found.bound)
        ties: NDArray[np.bool_] | None = near
        contested = assignment.contested_pairs(near, order)
        if contested.any() and not found.is_exact and not self.costs.is_exact(order):
            exact = self.costs.exact_pair_costs(*np.nonzero(contested))
            ties = None
            if exact is not None:
                order, ties = assignment.exactly_cheapest(contested, exact, order, self.monitor)
        self._settle(order, near, ties, "linear-assignment")
        return order

    def _least_maximum(self, costs: Matrix) -> Order | None:
        order = self.monitor.wait_for(partial(assignment.least_maximum, costs))
        if order is None:
            return None
        self.offer(order, "bottleneck-assignment")
        level = float(chosen(costs, order).max())
        self._prove(level)
        near = costs <= (self.costs.above(self.costs.above(level)) if level else 0.0)
        ties: NDArray[np.bool_] | None = near
        band = near & (costs >= level * (1 - 3 * self.costs.error))
        if level and not self.costs.is_summed_exactly(level) and band.sum() > 1:
            exact = self.costs.exact_pair_costs(*np.nonzero(band))
            ties = None
            if exact is not None:
                ranks = np.where(near, 0.0, np.inf)
                ranks[band] = 1 + np.unique(exact, return_inverse=True)[1]
                ties = ranks <= chosen(ranks, self._bottleneck(ranks)).max()
                order = self._bottleneck(np.where(ties, costs, np.inf))
        self._settle(order, near, ties, "bottleneck-assignment")
        return order

    def _bottleneck(self, costs: Matrix) -> Order:
        """Where some assignment is known to exist."""
        order = self.monitor.wait_for(partial(assignment.least_maximum, costs))
        assert order is not None
        return order

    def _settle(self, order: Order, near: NDArray[np.bool_], ties: NDArray[np.bool_] | None, method: str) -> None:
        """Without constraints, the best permutations are those within `ties`, and only those within `near` come close.

        `ties` is None where it would take too long to find them.
        """
        if ties is None or not self._is_feasible(order):
            return
        if self.costs.is_exact(order):
            ties = near = self.costs.equal_pairs(assignment.contested_pairs(near, order), self.monitor)
        self._keep(order, method)
        if not assignment.contested_pairs(near, order).any():
            self._conclude(True)
        elif assignment.contested_pairs(ties, order).any():
            self._conclude(None if self.constraints else False)
        else:  # decimals that tie can differ as floats
            self._conclude(True if self.costs.is_whole else None)

    def _reweigh(self, squares: Matrix) -> Order | None:
        """For l2, l-infinity and "rows". Any mean of the sums is an assignment whose optimum bounds the norm."""
        found = assignment.cheapest(squares, self.costs.error, self.monitor)
        if found is None:
            return None
        order = found.order
        self.offer(order, "linear-assignment")
        if self.costs.is_exact(order):
            self._settle(order, found.near, found.near, "linear-assignment")
            return order
        # No norm is below the root of the rows' mean square, nor "rows" below the root of their sum.
        square = found.bound / (1 if self.norm is Norm.ROWS else len(self.costs.A))
        self._prove((square if self.norm is Norm.L2 else math.sqrt(square)) * (1 - self.costs.error))
        total = np.where(self.allowed, 0.0, np.inf)
        for count in range(1, max(1, min(_CUT_ROUNDS, _REWEIGHED_PAIRS // self.allowed.size)) + 1):
            self._poll()
            total += self.monitor.wait_for(partial(self.costs.largest_sum, order))
            found = assignment.cheapest(total, 0.0, self.monitor)
            assert found is not None
            order = found.order
            self.offer(order, "reweighted-assignment")
            self._prove(found.bound / count * (1 - error_share(count)))
        return order

    def _poll(self) -> None:
        self.monitor.poll(f"value {self.value:.6g}, bound {self.lower_bound:.6g}")

    def _branch(self, costs: Matrix) -> None:
        """Until the best is proved, and so is whether it has a rival.

        A tree is small under a low cap. So caps that rise from the bound come first: each raises the bound, or
        finds a good permutation where a search without one would wander.
        """
        sums = _Sums(self, costs)
        floor = self._floor
        unit = floor or float(sums.pair_costs.mean())
        for growth in _GROWTHS:
            cap = floor + growth * unit
            if cap >= self._level:
                break
            is_complete = self._exhaust(sums, cap, _FEW_TIES, _TREE_WORK // 20)
            if not is_complete and self.best is not None:
                break
        # Ties with a permutation that will be beaten are not worth listing, so only a second pass takes many.
        for ties in (_FEW_TIES, _MANY_TIES):
            is_decided = self._is_proved and (self.unique is not None or self._is_close)
            if is_decided or math.isinf(self.lower_bound) or not self._exhaust(sums, math.inf, ties, _TREE_WORK):
                return

    def _exhaust(self, sums: _Sums, cap: float, ties: int, budget: int) -> bool:
        """Search the levels up to `cap`, and say whether that came to its end."""
        seen = set[bytes]()
        doubts = self._doubts
        let_go = cap  # the least level from which permutations were given up unseen

        def require() -> None:
            nonlocal let_go
            capacity = self._ceiling
            if self._is_tied and self.is_exact:
                capacity = -1.0
            elif self._is_tied and self.costs.is_summed_exactly(self._level):
                capacity = self._level - 0.5
            elif self._near_ties > ties:
                capacity = self._level * (1 - _NEAR)
                let_go = min(let_go, capacity)
            tree.require(*sums.within(min(capacity, cap)))

        def judge(order: Order) -> bool:
            if order.tobytes() not in seen:
                seen.add(order.tobytes())
                before = self._level, self._is_tied, self._near_ties > ties
                self.offer(order, "branch and bound")
                if sums.learn(order) or before != (self._level, self._is_tied, self._near_ties > ties):
                    require()
                self._poll()
            return not (self._is_proved and self._is_tied)

        tree = CapacityTree(len(self.allowed), sums.room, judge, self._poll)
        require()
        is_complete = tree.exhaust(budget)
        if is_complete and self.best is None and math.isinf(cap):
            self.lower_bound = math.inf
        elif is_complete and let_go > self._ceiling and self._doubts == doubts:
            self._conclude(None if self._is_close and not self.costs.is_whole else True)
        elif is_complete:
            self._prove(min(let_go, self._level * (1 - 3 * self.costs.error)))
        if self._is_tied:
            self.unique = False
        return is_complete


class _Sums:
    """What the tree keeps within capacities: the constraints, and those sums of the objective that were met so far."""

    def __init__(self, search: ColumnSearch, pair_costs: Matrix) -> None:
        self.costs = search.costs
        self.allowed = search.allowed
        self.pair_costs = np.where(self.allowed, pair_costs, 0.0)
        self.rules = [pair for rule in search.constraints for pair in as_capacities(rule, self.allowed)]
        self.is_growing = not (search.costs.columns.is_additive or search.norm is Norm.L1)
        self.most = max(2, min(_MAX_SUMS, _MAX_SUM_ENTRIES // pair_costs.size)) if self.is_growing else 1
        self.room = self.most + len(self.rules)
        self.own = [] if self.is_growing else [self.pair_costs]
        self.learn(np.arange(len(pair_costs)) if search.best is None else search.best)

    def learn(self, order: Order) -> bool:
        """Add the sum that sets the norm at this permutation, if those so far miss it."""
        if not self.is_growing or len(self.own) == self.most:
            return False
        latest = self.costs.largest_sum(order)
        if self.own and chosen(latest, order).sum() <= max(chosen(own, order).sum() for own in self.own) * (1 + 1e-9):
            return False
        self.own.append(latest)
        return True

    def within(self, level: float) -> tuple[Matrix, NDArray[np.bool_]]:
        """The sums as shares of their capacities, and the pairs that fit by themselves."""
        allowed = self.allowed.copy()
        if self.costs.norm is Norm.L1:  # each pair must fit; their sum only leads the way
            allowed &= self.pair_costs <= level
            level *= len(allowed)
        shares = np.zeros((len(self.rules) + len(self.own), *allowed.shape))
        for share, (costs, capacity) in zip(shares, [*self.rules, *((own, level) for own in self.own)], strict=True):
            capacity *= 1 + error_share(len(allowed))
            fits = costs <= capacity
            allowed &= fits
            if capacity > 0:
                np.divide(costs, capacity, out=share, where=fits)
        return shares, allowed
