"""Builds our syntax tree from lark's, one method for each rule of `grammar/plant.lark`."""

import unicodedata
from dataclasses import replace
from typing import Any

from lark import Token
from lark.visitors import Transformer_NonRecursive, v_args

from mbpd_dsl.language.source import Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.token_stream import TokenStream

_Parts = tuple[Any, ...]
_INVERSES = {"MINUS": s.Negation, "OVER": s.Reciprocal}


def ascii_number(text: str) -> str:
    """Superscripts and typographic minus signs as ASCII."""
    return text.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--"))


@v_args(inline=True)
class TreeBuilder(Transformer_NonRecursive[Token, Any]):
    def __init__(self, stream: TokenStream) -> None:
        super().__init__(visit_tokens=False)
        self._stream = stream

    def _span(self, first: Token | s.Node, last: Token | s.Node | None = None) -> Span:
        span = first.span if isinstance(first, s.Node) else self._stream.span(first)
        return span if last is None else span.to(self._span(last))

    def __default__(self, data: str, children: list[Any], meta: Any) -> _Parts:
        return tuple(children)  # the rules that only gather: start, body, cells, arguments...

    def block(self, keyword: Token, label: s.Text, body: _Parts) -> s.Block:
        entries = tuple(part for part in body if isinstance(part, tuple))
        items = tuple(part for part in body if isinstance(part, s.Block))
        header = self._span(keyword, label)
        return s.Block(header, keyword.type.lower(), label, None, entries, items)

    def sized_block(self, keyword: Token, label: s.Text, unit: Token, body: _Parts) -> s.Block:
        return replace(self.block(keyword, label, body), unit=self.text(unit))

    def entry(self, key: Token, value: s.Node) -> tuple[s.Name, s.Node]:
        return self.name(key), value

    def label(self, token: Token) -> s.Text:
        return self.text(token)

    def let(self, name: Token, value: s.Node) -> s.Definition:
        return s.Definition(self.name(name), None, value)

    def law(
        self, name: Token, _open: Token, parameters: tuple[Token, ...], _close: Token, value: s.Node
    ) -> s.Definition:
        return s.Definition(self.name(name), tuple(map(self.name, parameters)), value)

    def choose(self, token: Token, each: Token | None, value: s.Node) -> s.Definition:
        name = self.name(token)
        return s.Definition(name, None, s.Choose(name.span, str(name.text), bool(each), value))

    def requirement(self, first: Token, left: s.Node, sign: Token, right: s.Node) -> s.Require:
        return s.Require(self._span(first, right), left, str(sign), right)

    def member(self, stage: s.Text, _dot: Token, part: s.Text) -> s.Node:
        return s.Member(self._span(stage, part), stage, part)

    def values(self, *parts: s.Node) -> s.Node:
        if len(parts) == 1:
            return parts[0]
        return s.List(self._span(parts[0], parts[-1]), parts, bracketed=False)

    def range(self, low: s.Node | None, dots: Token, high: s.Node | None) -> s.Node:
        return s.Range(self._span(low or dots, high or dots), low, high)

    def percent_and_above(self, low: s.Node, dots: Token, percent: Token) -> s.Node:
        return self.quantity(self.range(low, dots, None), percent)

    def sum(self, *parts: Any) -> s.Node:
        return s.Sum(self._span(parts[0], parts[-1]), self._operands(parts))

    def product(self, *parts: Any) -> s.Node:
        return s.Multiplication(self._span(parts[0], parts[-1]), self._operands(parts))

    def _operands(self, parts: _Parts) -> tuple[s.Node, ...]:
        return parts[0], *map(self.sign, parts[1::2], parts[2::2])

    def sign(self, operator: Token, inner: s.Node) -> s.Node:
        """An operand with the operator before it, in a sum, in a product or on its own."""
        invert = _INVERSES.get(operator.type)
        return invert(self._span(operator, inner), inner) if invert else inner

    def power(self, base: s.Node, exponent: s.Node) -> s.Node:
        span = self._span(base, exponent)
        last = exponent.inner if isinstance(exponent, s.Negation) else exponent
        if isinstance(last, s.Quantity):
            # The unit of `10^3 kg` or `V^0.6 EUR` is the whole power's, but `2^60 %` is 2^0.6.
            if last.unit.text == "%" and base.span.text != "10":
                return s.Power(span, base, exponent)
            bare = last.inner if last is exponent else s.Negation(exponent.span, last.inner)
            return s.Quantity(span, s.Power(span, base, bare), last.unit)
        return s.Power(span, base, exponent)

    def quantity(self, inner: s.Node, unit: Token) -> s.Node:
        return s.Quantity(self._span(inner, unit), inner, self.text(unit))

    def raised(self, base: s.Node, superscript: Token) -> s.Node:
        return s.Power(self._span(base, superscript), base, self.number(superscript))

    def number(self, token: Token) -> s.Node:
        return s.Number(self._span(token), ascii_number(token).replace("_", ""))

    def name(self, token: Token) -> s.Name:
        # The text stays a Token: stored fingerprints hold that of a currency such as USD.
        return s.Name(self._span(token), unicodedata.normalize("NFC", token))

    def text(self, token: Token) -> s.Text:
        words = {"STRING": token[1:-1], "PERCENT": "%"}.get(token.type, token)
        return s.Text(self._span(token), " ".join(unicodedata.normalize("NFC", words).split()))

    def call(self, law: Token, _open: Token, parts: tuple[s.Node, ...], close: Token) -> s.Node:
        return s.Call(self._span(law, close), self.name(law), parts)

    def group(self, opener: Token, inner: s.Node, closer: Token) -> s.Node:
        return s.Group(self._span(opener, closer), inner)

    def catalogue(self, opener: Token, parts: tuple[s.Node, ...], closer: Token) -> s.Node:
        return s.List(self._span(opener, closer), parts, bracketed=True)

    def table_entry(self, table: s.Node, _open: Token, product: s.Text, close: Token) -> s.Node:
        return s.Entry(self._span(table, close), table, product)

    def table(self, opener: Token, cells: _Parts, closer: Token) -> s.Node:
        return s.PerProduct(self._span(opener, closer), cells)
