"""The GAMS file. Users' text enters it only as labels of ASCII letters, digits and `_`."""

import re
from collections.abc import Iterable, Mapping

from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.common.python_text import number
from mbpd_dsl.common.templating import render
from mbpd_dsl.common.text import printable
from mbpd_dsl.export.gams_curves import prices
from mbpd_dsl.export.listing import Listing, Summand
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import SizeUnits
from mbpd_dsl.program.algebra import IndexedMonomial, Parameter, Symbol, Unknowns
from mbpd_dsl.program.form import Family
from mbpd_dsl.program.keys import NOUNS, Key
from mbpd_dsl.program.tallies import Tally

_UNKNOWN = re.compile(r"\b(log_\w+|has_tank\b|built\b|\w+_supply\b)")


def write_gams(listing: Listing) -> str:
    # The ordered set comes first.
    names: dict[str, dict[str, None]] = {letter: {} for letter in "jikt" + listing.letters}
    symbols: list[Symbol] = [*listing.unknowns, *listing.tables]
    for symbol in symbols:
        for key in symbol.entries:
            for letter, name in zip(symbol.index, key.names(symbol.index), strict=True):
                names[letter][name] = None
    labels = {letter: _labels(own, NOUNS[letter]) for letter, own in names.items()}

    def label(index: str, key: Key) -> str:
        return ".".join(labels[letter][getattr(key, NOUNS[letter])] for letter in index)

    def rows(index: str, values: Mapping[Key, Iterable[float]], fields: Iterable[str]) -> list[str]:
        """Write the entries, a record to a line if it fits. GAMS takes what is missing as 0."""
        lines, fields = [], list(fields)
        for key, record in values.items():
            pairs = zip(fields, record, strict=False)
            cells = [f"{label(index, key)}.{f}".strip(".") + f" {number(v)}" for f, v in pairs if v]
            lines += [", ".join(cells)] if len(", ".join(cells)) <= 96 else cells
        return [line.strip() for line in lines if line]

    longest = max([2, *(len(own) for u in listing.unknowns for own in listing.choices(u).values())])
    places, units = [str(n + 1) for n in range(longest)], SizeUnits.of(listing.plant)
    sizes = listing.program.unknowns["size"]
    return render(
        "export/gams.gms.j2",
        listing=listing,
        labels=labels,
        nouns=NOUNS,
        longest=longest,
        units=[(label(sizes.index, key), _unit(listing.plant, key)) for key in sizes.entries]
        + [(f"the tank after {labels['j'][j]}", unit) for j, unit in units.tanks.items()],
        unbuilt=[f"'{labels['j'][j]}'" for j in listing.program.unbuilt],
        remark=lambda text: re.sub("[$%]", "?", printable(text)),  # GAMS expands those signs
        number=number,
        name=_name,
        subscripts=_subscripts,
        figures=lambda t: rows(t.index, {key: [v] for key, v in t.entries.items()}, [""]),
        ranges=lambda u: rows(u.index, listing.ranges(u), ("low", "high")),
        choices=lambda u: rows(u.index, listing.choices(u), places),
        listed=lambda u, values: rows(u.index, values, places),
        prices=prices(listing.curves, label),
        equations=[(f, _domain(listing, f), _rule(listing, f)) for f in listing.rules],
        tallies=[(tally, _tally(tally)) for tally in listing.tallies],
        cost=_total(listing, listing.program.cost, ["- log(cost_unit)"]),
        solved=lambda family: _UNKNOWN.sub(r"\1.l", _total(listing, family, [])),
    )


def _unit(plant: Plant, key: Key) -> str:
    return SizeUnits.of(plant, {key.stage: key.option}).stages[key.stage][key.item]


def _tally(tally: Tally) -> str:
    """Write its domain and its equation. A gate that does not exist has no range."""
    gates, letters = tally.gates, tally.gates.index.removeprefix(tally.index)
    exists = gates.name + "_range" + _subscripts(gates.index, "'high'")
    domain = f"$({_add_up(letters, exists, '1')})" if tally.index else ""
    limit = f"=e= {_name(tally.parent) if tally.parent else 1}"
    limit = limit if tally.most is None else f"=l= {tally.most}"
    return f"{domain}..\n    {_add_up(letters, exists, _name(gates))} {limit}"


def _labels(names: Iterable[str], fallback: str) -> dict[str, str]:
    """Make short labels that differ in any letter case. In quotes, a reserved word is one too."""
    identifiers = Identifiers(ascii_only=True)
    return {name: f"'{identifiers.claim(name, fallback)}'" for name in names}


def _subscripts(index: str, *more: str) -> str:
    return f"({','.join([*index, *more])})" if index or more else ""


def _name(symbol: Symbol) -> str:
    name = symbol.name if isinstance(symbol, Parameter) or symbol.gates else f"log_{symbol.name}"
    following = isinstance(symbol, Unknowns) and symbol.onward
    return name + _subscripts(symbol.index).replace("j", "j+1" if following else "j")


def _add_up(letters: str, condition: str, text: str) -> str:
    if not letters:
        return f"{text}$({condition})" if condition else text
    return f"sum({letters if len(letters) == 1 else _subscripts(letters)}$({condition}), {text})"


def _logarithm(listing: Listing, monomial: IndexedMonomial) -> list[str]:
    return listing.logarithm(
        monomial, _name, lambda table, letters, text: _add_up(letters, _name(table), text)
    )


def _condition(part: Summand) -> str:
    own = [part.driver] if isinstance(part.driver, Parameter) and part.driver.index else []
    return " and ".join(map(_name, own + part.conditions))


def _domain(listing: Listing, family: Family) -> str:
    tests = []
    for part in listing.parts[family] if family.index else ():
        own = _condition(part)
        tests.append(_add_up(part.summed, own, "1") if part.summed else own)
    return f"$({' or '.join(dict.fromkeys(tests))})" if any(tests) else ""


def _total(listing: Listing, family: Family, divisor: list[str]) -> str:
    parts = []
    for part in listing.parts[family]:
        term = f"exp({_wrapped([*_logarithm(listing, part.monomial), *divisor])})"
        parts.append(_add_up(part.summed, _condition(part), term))
    return "\n    + ".join(parts) or "0"


def _rule(listing: Listing, family: Family) -> str:
    """Write a family's equation. A rule of one term is linear."""
    assert family.right
    (first, *others), right = listing.parts[family], family.right
    if others or first.summed:
        divisor = " ".join(_logarithm(listing, right.monomial))
        return _total(listing, family, [f"- ({divisor})"]) + " =l= 1"
    sides = (_wrapped(_logarithm(listing, side)) for side in (first.monomial, right.monomial))
    return "\n    =l= ".join(sides)


def _wrapped(summands: list[str]) -> str:
    return " ".join(summands) if len(" ".join(summands)) < 72 else "\n        ".join(summands)
