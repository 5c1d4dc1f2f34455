"""Branch and cut: which node is visited when, and by whom."""

import math
from collections.abc import Sequence
from contextlib import closing

from mbpd_dsl.common.clock import Clock, Progress
from mbpd_dsl.exact.bounder import MOST_FAILURES, Account, Node
from mbpd_dsl.exact.crew import Crew
from mbpd_dsl.exact.designer import Designer, Sketcher
from mbpd_dsl.exact.floors import Floor
from mbpd_dsl.exact.frontier import Frontier
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.pool import Pool
from mbpd_dsl.exact.repair import Check
from mbpd_dsl.exact.windows import windows, with_all_tanks
from mbpd_dsl.program.eliminate import eliminate_batches
from mbpd_dsl.program.form import WORKABLE, Program

_DIVE = 60  # nodes that are searched depth first, to look for a design
_WINDOW = 4  # stages that are freed at once, at first
_LARGE, _EARLY = 120, 400  # nodes
_WORTH_WINDOWS = 10  # how many times their cost must be still to come
_MANY_TANKS = 5
_RESERVE = 0.4  # of the time left, that a pass leaves for another plan
_WORTH_FOLDING = 16  # batches
_WORTH_SHARING = 15_000  # nodes times columns: about as long as a worker takes to start


class Tree:
    """Fills its `pool` with the `count` best designs, in `jobs` processes at most."""

    def __init__(
        self,
        program: Program,
        check: Check,
        clock: Clock,
        gap: float,
        count: int = 1,
        floors: Sequence[Floor] = (),
        jobs: int = 1,
    ) -> None:
        reduced = eliminate_batches(program, fold=True)
        if 0 < len(reduced.rests) < _WORTH_FOLDING:
            reduced = eliminate_batches(program)
        layout = Layout(reduced)
        self.clock, self.pool = clock, Pool(layout, count)
        kind = Sketcher if reduced.rests else Designer
        self._main = kind(layout, clock, gap, floors, check, self.pool)
        self._designers: list[Designer] = [self._main]
        self._frontier = Frontier([self._main.root])
        self._crew = Crew(self._main, self._frontier, jobs - 1)
        self._width = _WINDOW
        self._windows_due = _LARGE if layout.shape[1] > _WINDOW + 1 else math.inf
        self._windows_cost = 2 * _LARGE  # a guess at the nodes that they take
        self._aside = 0  # the nodes of windows, which are no part of the proof

    @property
    def account(self) -> Account:
        own = (designer.account for designer in self._designers)
        closed, *counts = zip(*own, *self._crew.accounts.values(), strict=True)
        return Account(min(closed), *map(sum, counts))

    @property
    def bound(self) -> float:
        """It is valid whenever the search stops. Each design found is a test of it."""
        return min(self.account.closed, self._frontier.bound)

    @property
    def lost_workers(self) -> int:
        return self._crew.lost

    @property
    def rejections(self) -> list[str]:
        last = self._designers[-1]
        return [] if isinstance(last, Sketcher) else list(last.rejections.values())

    @property
    def is_finished(self) -> bool:
        return not self._frontier and not self.stopped

    @property
    def stopped(self) -> bool:
        return self.clock.expired or (not self.pool.best and len(self.rejections) >= MOST_FAILURES)

    def resize(self, margin: float) -> None:
        """Solve again for the sizes of each design in the pool, to within `margin`."""
        failed = self._main.resize(self.pool.points, margin)
        if failed and isinstance(self._main, Sketcher) and not self.clock.expired:
            self._unfolded().resize(failed, margin)

    def search(self, most: float = math.inf) -> None:
        """Until no node is left or the time is up; or until it has a design, and has visited the
        `most` nodes."""
        frontier, start = self._frontier, self.clock.elapsed
        frontier.stack = self._visit(frontier.stack.pop())  # even with no time left, for a bound
        if frontier and not self.pool.best and len(self._main.layout.links) >= _MANY_TANKS:
            self._search_aside(with_all_tanks(self._main), 3 * _DIVE, until_design=True)
        with closing(self._crew):
            while frontier and not self.stopped:
                work, spent = self.account.nodes, max(self.clock.elapsed - start, 1e-9)
                if self.pool.best and work >= most:
                    break
                affordable = work * self.clock.left / spent
                frontier.start_pass(work - self._aside, affordable, self.pool.worst_value)
                self._dive()
                if most == math.inf:
                    self._sweep()

    def _dive(self) -> None:
        """Search depth first from the lowest bound: for a while, and until there is a design."""
        stack, end = [self._frontier.waiting.pop()], self._main.nodes + _DIVE
        while stack and not self.stopped and (self._main.nodes < end or not self.pool.best):
            stack += self._visit(stack.pop())
        self._frontier.stack += stack

    def _sweep(self) -> None:
        """One pass, with the workers' help. It is cut short once it has had most of the time."""
        frontier, main, reserve = self._frontier, self._main, _RESERVE * self.clock.left
        while frontier and not self.stopped:
            if self.clock.left < reserve:
                frontier.end_pass()
            if min(main.nodes, frontier.outlook / 4) * len(main.lp.x) > _WORTH_SHARING:
                self._crew.hire()
            is_worth_it = frontier.outlook > _WORTH_WINDOWS * self._windows_cost
            if is_worth_it and main.nodes >= self._windows_due:
                self._take_stock()
            if node := frontier.pop():
                children = self._visit(node)
                frontier.stack += children
            elif frontier.lent:
                self._crew.serve(wait=True)
            else:
                return

    def _take_stock(self) -> None:
        """Look for a better design, in wider windows each time that the tree has grown.

        By the first time, the tree has shown itself to be large. Its top was split with little
        care, and by the light of a poor design; so it begins again, unless it has got far.
        """
        frontier, main = self._frontier, self._main
        main.brancher.is_thorough, before = True, main.nodes
        if is_early := main.nodes < _EARLY:
            frontier.end_pass()
        for node in windows(main, self._width):
            if self.stopped:
                break
            self._search_aside(node, _DIVE * self._width // _WINDOW)
        self._width += 2
        self._windows_cost = max(main.nodes - before, 4 * self._windows_cost)
        self._windows_due = main.nodes + self._windows_cost // 2
        if is_early and not frontier.lent:
            frontier.restart(main.root)
            children = self._visit(frontier.stack.pop())
            frontier.stack += children

    def _search_aside(self, node: Node, nodes: int, until_design: bool = False) -> None:
        """Look for designs in a node. The frontier covers it too, so what is left is dropped."""
        before, least = self._main.nodes, min(self._frontier.floor, self.account.closed)
        stack = [node._replace(bound=least if least > -math.inf else self.bound)]
        while stack and not self.stopped and self._main.nodes < before + nodes:
            if until_design and self.pool.best:
                break
            if (own := stack.pop()).bound < self.pool.best_value:
                stack += self._visit(own)
        self._aside += self._main.nodes - before

    def _visit(self, node: Node) -> list[Node]:
        self._crew.serve()
        self.clock.report(self._progress)
        children, leaves = self._main.visit(node), self._main.leaves
        return self._unfolded().visit(leaves.pop()) if leaves else children

    def _unfolded(self) -> Designer:
        if len(self._designers) == 1:
            main = self._main
            layout = Layout(eliminate_batches(main.layout.program))
            assert [c.values for c in layout.choices] == [c.values for c in main.layout.choices]
            own = Designer(layout, self.clock, main.gap, main.floors, main.check, self.pool)
            self._designers.append(own)
        return self._designers[-1]

    def _progress(self) -> Progress:
        best = self.pool.best_value
        bound = min(self._frontier.floor, self.account.closed, best, WORKABLE)
        return Progress("exact", None, math.exp(best) if best < WORKABLE else None, math.exp(bound))
