"""The Pyomo file. Users' text enters it only as string literals."""

from collections.abc import Mapping
from functools import partial
from operator import attrgetter

from mbpd_dsl.common.python_text import comment, statement
from mbpd_dsl.common.templating import render
from mbpd_dsl.export.listing import Listing, Summand
from mbpd_dsl.export.literals import definition
from mbpd_dsl.export.pyomo_curves import functions
from mbpd_dsl.model.result import SizeUnits
from mbpd_dsl.program.algebra import Parameter, Symbol
from mbpd_dsl.program.form import Family
from mbpd_dsl.program.keys import NOUNS, Key
from mbpd_dsl.program.tallies import Tally


def write_pyomo(listing: Listing) -> str:
    curve_functions, curve_tables = functions(listing.curves)
    return render(
        "export/pyomo.py.j2",
        listing=listing,
        units=SizeUnits.of(listing.plant),
        unmade=[product.name for product in listing.plant.products if not product.is_made],
        definition=definition,
        data=_data,
        curve_functions=curve_functions,
        curve_tables=curve_tables,
        constraint=lambda family: _constraint(family, listing.parts[family]),
        tally=_tally,
        letters="; ".join(f"`{letter}` {NOUNS[letter]}" for letter in listing.letters),
        left=partial(_left, listing),
        right=lambda family: _statement(
            "right = " + " ".join(listing.logarithm(family.right.monomial, _name, _add_up))
        ),
    )


def _data(symbol: Symbol, suffix: str, values: Mapping[Key, object]) -> str:
    names = [NOUNS[letter] for letter in symbol.index]
    nouns, plain = ", ".join(names), values.get(Key())
    if names:
        plain = {attrgetter(*names)(key): value for key, value in values.items()}
    about = comment(f"By {nouns}: {symbol.meaning}." if nouns else f"The {symbol.meaning}.")
    return f"{about}\n{definition(symbol.name.upper() + suffix, plain)}"


def _name(symbol: Symbol) -> str:
    name, letters = symbol.name.upper(), ", ".join(symbol.index)
    if not isinstance(symbol, Parameter):
        name = f"m.{symbol.name}" if symbol.gates else f"m.log_{symbol.name}"
        letters = letters.replace("j", "NEXT[j]") if symbol.onward else letters
    return f"{name}[{letters}]" if letters else name


def _keys(symbol: Symbol) -> str:
    return symbol.name.upper() + ("" if isinstance(symbol, Parameter) else "_RANGE")


def _tuple(letters: str) -> str:
    return letters if len(letters) == 1 else f"({', '.join(letters)})"


def _loop(symbol: Symbol, letters: str) -> str:
    """Write a loop over the last letters of a symbol's keys, with those before them given."""
    given = symbol.index.removesuffix(letters)
    keys = f"ends({', '.join([_keys(symbol), *given])})" if given else _keys(symbol)
    return f"for {', '.join(letters) or '_'} in {keys}"


def _add_up(table: Parameter, letters: str, text: str) -> str:
    return f"sum({text} {_loop(table, letters)})"


def _tally(tally: Tally) -> str:
    letters = tally.gates.index.removeprefix(tally.index)
    opened = f"sum({_name(tally.gates)} {_loop(tally.gates, letters)})"
    limit = f"== {_name(tally.parent) if tally.parent else 1}"
    return _statement(f"return {opened} " + (limit if tally.most is None else f"<= {tally.most}"))


def _tests(part: Summand) -> list[str]:
    return [f"if {_tuple(table.index)} in {_keys(table)}" for table in part.conditions]


def _constraint(family: Family, parts: list[Summand]) -> str:
    """Write the decorator, with the keys of a family's rules."""
    found = dict.fromkeys(
        f"({_tuple(own.index)} {_loop(own, own.index)} {' '.join(tests)})" if tests else _keys(own)
        for own, tests in ((part.driver, _tests(part)) for part in parts)
    )
    keys = f"starts({len(family.index)}, {', '.join(found)})" if family.index else ""
    return _statement(f"@m.Constraint({keys})", 4)


def _statement(code: str, indent: int = 8) -> str:
    """Lay out a statement, whose first line the template has indented."""
    return statement(code, " " * indent).lstrip()


def _left(listing: Listing, family: Family, head: str, indent: int) -> str:
    """Write `head`, and a list of the logarithms of the terms on a family's left side."""
    parts = listing.parts[family]
    everywhere = {key.only(family.index) for part in parts for key in part.keys}
    lists = []
    for part in parts:
        pieces = listing.logarithm(part.monomial, _name, _add_up)
        if part.driver.index and (part.summed or not family.right or {*part.keys} != everywhere):
            pieces += [_loop(part.driver, part.summed), *_tests(part)]
        lists.append(f"[{' '.join(pieces)}]")
    return _statement(head + (" + ".join(lists) or "[]"), indent)
