"""Plants that are small enough to work out by hand.

`CASES` has the text and the optimum of each, by name. `INFEASIBLE` has those with no design.
"""

from tests.by_hand import campaigns, costs, decisions, odd, textbook

_FAMILIES = textbook, odd, campaigns, costs, decisions
CASES = {name: case for family in _FAMILIES for name, case in family.CASES.items()}
INFEASIBLE = textbook.INFEASIBLE | campaigns.INFEASIBLE
assert len(CASES) == sum(len(family.CASES) for family in _FAMILIES), "two cases have one name"
