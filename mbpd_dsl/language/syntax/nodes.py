"""The syntax tree. Every node knows its place in the source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mbpd_dsl.language.source import Span


@dataclass(frozen=True, eq=False)
class Node:
    span: Span


@dataclass(frozen=True, eq=False)
class Number(Node):
    digits: str


@dataclass(frozen=True, eq=False)
class Name(Node):
    """A bare word: a variable, a `let`, a product, or a value such as `yes`."""

    text: str


@dataclass(frozen=True, eq=False)
class Text(Node):
    """A quoted string, a block's label or a unit."""

    text: str


@dataclass(frozen=True, eq=False)
class Group(Node):
    inner: Node


@dataclass(frozen=True, eq=False)
class Negation(Node):
    """`-x`, or the `- x` of a difference."""

    inner: Node


@dataclass(frozen=True, eq=False)
class Reciprocal(Node):
    """The `/ x` of a quotient."""

    inner: Node


@dataclass(frozen=True, eq=False)
class Quantity(Node):
    inner: Node
    unit: Text


@dataclass(frozen=True, eq=False)
class Sum(Node):
    parts: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Multiplication(Node):
    parts: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True, eq=False)
class Call(Node):
    law: Name
    parts: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Range(Node):
    low: Node | None
    high: Node | None


@dataclass(frozen=True, eq=False)
class List(Node):
    """`[a, b]`, or `a, b` without brackets."""

    parts: tuple[Node, ...]
    bracketed: bool


@dataclass(frozen=True, eq=False)
class PerProduct(Node):
    cells: tuple[tuple[Text, Node], ...]


@dataclass(frozen=True, eq=False)
class Entry:
    key: Name
    value: Node


@dataclass(frozen=True, eq=False)
class Block:
    """`kind` is the keyword in lower case, and `span` covers the header."""

    span: Span
    kind: str
    label: Text
    unit: Text | None
    entries: tuple[Entry, ...]
    items: tuple["Block", ...]


@dataclass(frozen=True, eq=False)
class Definition:
    """A `let`, whose `parameters` are None, or a `law`."""

    name: Name
    parameters: tuple[Name, ...] | None
    value: Node


Statement = Block | Definition


def children(node: Node) -> Sequence[Node]:
    """The values that a node is made of."""
    match node:
        case Group() | Negation() | Reciprocal() | Quantity():
            return [node.inner]
        case Sum() | Multiplication() | Call() | List():
            return node.parts
        case Power():
            return [node.base, node.exponent]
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
