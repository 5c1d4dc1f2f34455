"""Works out from the rules which variables follow from which, and so the order to settle them."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter

from mbpd_dsl.program.algebra import Unknowns
from mbpd_dsl.program.form import Family, Variable

_SIZES = "size", "tank_size"
"""These come first. Owned units and requirements press on them, and yet follow from them."""


def sources_of(
    variables: Sequence[Variable], unknowns: Mapping[str, Unknowns], families: Iterable[Family]
) -> dict[str, set[str]]:
    """Give each family of variables all those that it follows from, which come before it.

    A variable follows from its curve's argument, and from all else in a rule that presses it up.
    A gate that follows is decided by its rules, and then decides the variables that need it open.
    """
    family_of = {n: name for name, own in unknowns.items() for n in own.entries.values()}
    graph: dict[str, set[str]] = {name: set() for name in unknowns}
    follows = {name for n, name in family_of.items() if variables[n].follows} - {*_SIZES}
    for n, name in family_of.items():
        own = variables[n].gate, (curve := variables[n].curve) and curve.argument
        graph[name] |= {family_of[m] for m in own if m is not None and name in follows}
    for family in families:
        factors = [f for term in family.monomials for f in term if isinstance(f.base, Unknowns)]
        names = {f.base.name for f in factors}
        gates = {name for name in names & follows if unknowns[name].gates}
        for name in {f.base.name for f in factors if f.power < 0} & follows:
            graph[name] |= names - {name} - (set() if name == "total" else gates)
        for gate in gates if "total" not in names else ():
            graph[gate] |= {name for name in names - gates if gate not in graph[name]}
    sources: dict[str, set[str]] = {}
    for name in TopologicalSorter(graph).static_order():
        sources[name] = graph[name].union(*(sources[each] for each in graph[name]))
    return sources
