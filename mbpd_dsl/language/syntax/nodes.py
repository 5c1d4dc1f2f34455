"""The syntax tree. Every node knows its place in the source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import dataclass_transform

from mbpd_dsl.language.source import Span


@dataclass_transform(eq_default=False, frozen_default=True)
class _Syntax:
    """Makes each subclass a frozen dataclass that is equal only to itself."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)


class Node(_Syntax):
    span: Span


class Number(Node):
    digits: str


class Name(Node):
    """A bare word: a variable, a `let`, a product, or a value such as `yes`."""

    text: str


class Text(Node):
    """A quoted string, a block's label or a unit."""

    text: str


class Group(Node):
    inner: Node


class Negation(Node):
    """`-x`, or the `- x` of a difference."""

    inner: Node


class Reciprocal(Node):
    """The `/ x` of a quotient."""

    inner: Node


class Quantity(Node):
    inner: Node
    unit: Text


class Sum(Node):
    parts: tuple[Node, ...]


class Multiplication(Node):
    parts: tuple[Node, ...]


class Power(Node):
    base: Node
    exponent: Node


class Call(Node):
    law: Name
    parts: tuple[Node, ...]


class Range(Node):
    low: Node | None
    high: Node | None


class List(Node):
    """`[a, b]`, or `a, b` without brackets."""

    parts: tuple[Node, ...]
    bracketed: bool


class PerProduct(Node):
    cells: tuple[tuple[Text, Node], ...]


class Entry(Node):
    """`yields[A3]`: a value as it is for one product."""

    inner: Node
    product: Text


class Member(Node):
    """`STAGE.ITEM`, or a count of the stage."""

    stage: Text
    part: Text


class Choose(Node):
    """The value of a name that `choose` defines. Its span is that name's."""

    name: str
    for_each: bool
    domain: Node


class Block(_Syntax):
    """A block in braces: the plant, a product, a stage, a tank, an item or an option.

    `kind` is its keyword in lower case, and `span` its header. A stage's `items` include options.
    """

    span: Span
    kind: str
    label: Text
    unit: Text | None
    entries: tuple[tuple[Name, Node], ...]
    items: tuple["Block", ...]


class Definition(_Syntax):
    """A `let` or a `choose`, whose `parameters` are None, or a `law`."""

    name: Name
    parameters: tuple[Name, ...] | None
    value: Node


class Require(_Syntax):
    span: Span
    left: Node
    relation: str
    right: Node


Statement = Block | Definition | Require


def children(node: Node) -> Sequence[Node]:
    """The values that a node is made of."""
    match node:
        case Group() | Negation() | Reciprocal() | Quantity() | Entry():
            return [node.inner]
        case Sum() | Multiplication() | Call() | List():
            return node.parts
        case Power():
            return [node.base, node.exponent]
        case Choose():
            return [node.domain]
        case Range():
            return [end for end in (node.low, node.high) if end]
        case PerProduct():
            return [value for _, value in node.cells]
    return ()


def walk(*roots: Node) -> Iterator[Node]:
    """Every node of some values, without recursion: the depth has not been checked yet."""
    stack = list(reversed(roots))
    while stack:
        yield (node := stack.pop())
        stack += reversed(children(node))
