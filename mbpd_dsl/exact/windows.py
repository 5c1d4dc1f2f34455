"""Where to look for good designs, apart from the proof."""

from collections.abc import Iterator

import numpy as np

from mbpd_dsl.exact.bounder import Node
from mbpd_dsl.exact.designer import Designer

_GAIN = 1e-4  # that is worth another turn


def with_all_tanks(designer: Designer) -> Node:
    """Where to look for a first design. A tank too many costs little, and one too few a lot."""
    root, tanks = designer.root, [link.gate for link in designer.layout.links]
    is_tank = np.isin(designer.brancher.columns, tanks)
    return Node(root.bound, np.where(is_tank, root.high, root.low), root.high)


def windows(designer: Designer, width: int) -> Iterator[Node]:
    """The best design of the moment, with a few neighbouring stages freed; and so on along the
    line, until a whole turn gains nothing."""
    brancher, pool, root = designer.brancher, designer.pool, designer.root
    starts = range(-(width // 2), designer.layout.shape[1] - width // 2, width // 2)
    is_local = brancher.is_structure | brancher.is_gate
    turn, last_gain, value = 0, -1, pool.best_value
    while pool.best and designer.layout.shape[1] > width + 1 and turn <= last_gain + len(starts):
        offset = brancher.stages - starts[turn % len(starts)]
        free = ((offset >= 0) & (offset < width)) | ~is_local
        held = designer.layout.choices_at(pool.best)
        yield Node(root.bound, np.where(free, root.low, held), np.where(free, root.high, held))
        if pool.best_value < value - _GAIN:
            last_gain, value = turn - 1, pool.best_value
        turn += 1
