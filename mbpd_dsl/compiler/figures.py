"""The code for figures that may depend on choices: a constant, or else a function of the genes."""

from collections.abc import Iterable, Mapping, Sequence

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.code import Assignments, Function
from mbpd_dsl.model.decisions import Named, Posynomial, Powers, Varying, monomials


def product_of(powers: Powers, code: Mapping[Named, str]) -> str:
    """` * a**2 / b`, with the `code` for each decision."""
    return "".join(python.raised(code[name], power) for name, power in powers)


def by_powers(formulas: Sequence[Posynomial]) -> dict[Powers, list[float]]:
    """A formula for each product, as a row of coefficients for each term."""
    rows: dict[Powers, list[float]] = {}
    for i, formula in enumerate(formulas):
        for coefficient, powers in formula:
            rows.setdefault(powers, [0.0] * len(formulas))[i] += coefficient
    return rows


class Figures:
    """Those of one stage. `choices` has the code for each choice's value. `names` are the
    module's, and `variables` those in the stage's functions, which must hide no function."""

    def __init__(
        self, choices: Mapping[Named, str], names: Identifiers, variables: Identifiers
    ) -> None:
        self.constants, self._functions = Assignments(), dict[str, Function]()
        self._choices, self._names, self._variables = choices, names, variables

    def by_product(self, name: str, values: Iterable[float], note: str = "") -> str:
        """Gives the code for the column, which is `name` if it is constant."""
        values = list(values)
        if not any(isinstance(value, Varying) for value in values):
            return self.constants.by_product(name, values, note)
        function = self.function_name(name.lower(), "_at")
        body = Function(f"{function}(genes)", "At the choices of each design.", [note] * bool(note))
        rows = by_powers([monomials(value) for value in values]).items()
        constants = [
            name,
            *(self._names.constant(name, f"term {t}") for t in range(2, len(rows) + 1)),
        ]
        terms = (
            self.constants.by_product(constant, row) + product_of(powers, self._choices)
            for constant, (powers, row) in zip(constants, rows, strict=True)
        )
        self._functions[f"{function}(genes)"] = body.returning(body.total("figure", "", terms))
        return f"{function}(genes)"

    def number(self, figure: float) -> str:
        """The code for a figure that is the same for all products."""
        if not isinstance(figure, Varying):
            return python.number(figure)
        terms = [python.number(c) + product_of(own, self._choices) for c, own in figure.terms]
        return f"({' + '.join(terms)})"

    def function_name(self, stem: str, ending: str) -> str:
        """One that is new in the module, and that no item's variable hides."""
        while True:
            name = self._names.claim(stem, "item", [ending]) + ending
            if self._variables.take(name):
                return name

    def with_those_called(self, functions: Sequence[Function], also: str) -> list[Function]:
        code = also + " ".join(function.code for function in functions)
        return [*(f for call, f in self._functions.items() if call in code), *functions]
