import pytest

from mbpd_dsl import loads
from mbpd_dsl.language.source import Source
from mbpd_dsl.language.syntax.formatter import format_source
from mbpd_dsl.model.plant import Limits
from tests.by_hand.decisions import CASES, chosen, either, owning
from tests.by_hand.text import body, plant, stage, tanked
from tests.support.plants import errors_of

TWO = "choose c = 1..5\nchoose d = 1..5\n"


def requiring(rule):
    return plant(f"{TWO}require {rule}", time="c * d")


@pytest.mark.parametrize(
    ("text", "blamed", "words"),
    [
        (chosen("0..5"), "0..5", "above 0"),
        (chosen("1.."), "1..", "both ends"),
        (chosen("1, 2"), "1, 2", "square brackets"),
        (chosen("1..5 h"), "", "plain"),
        (chosen(more="choose c = 1..2"), "c", "twice|already"),
        (plant("choose V = 1..2"), "V", "V"),
        (plant("choose c = 1..2", factor="3 - c"), "c", "negative"),
        (plant("choose c = 1..2", time="1 / (1 + c)"), "1 + c", "posynomial"),
        (plant("choose c = 1..2", time="2^c"), "c", "power|exponent"),
        (plant("choose c = 1..2", time="ln(c)"), "c", "constant|number"),
        (plant("choose c = 1..2", a="demand = 100 * c"), "c", "choice"),
        (plant("choose c = 1..2", vessel="cost = V; size = c..900"), "c", "choice"),
        (plant("choose c for each product = 1..2", vessel="cost = c * V"), "c", "each product"),
        (plant("choose c = 1..2", vessel="cost_curve = c * V; size = 1..900"), "c", "choice"),
        (
            plant("choose c = 1..2", factor="1 + c", vessel="cost = V; fill = 30..80 %"),
            "1 + c",
            "single term",
        ),
        (plant(time="s.v"), "s.v", "require"),
        (requiring("c <= d + 1"), "1", "single term"),
        (requiring("c + d == 4"), "d", "single term"),
        (requiring("c < 2"), "<", "<="),
        (requiring("c = 2"), "=", "=="),
        (requiring("1 <= c <= 2"), "<", "one comparison"),
        (requiring("c + 2 <= 1"), "", "no design can keep"),
        (requiring("t.v <= 1"), "t", "no stage"),
        (requiring("s.w <= 1"), "w", "no item"),
        (requiring("s.v <= 1 h"), "", "time|h"),
        (requiring("B <= 1"), "B", "B"),
        (
            either(keys="vessel w in L { cost = V; factor = 1 }", more="require s.w <= 9"),
            "s.w",
            "missing from steel",
        ),
        (either(keys="skip = a"), "skip", "skip"),
        (either(keys=f"option inner {{ {body()} }}"), "", "option"),
        (either("vessel v in L { cost = V; factor = 1 }"), "v", "outside the options"),
        (either().replace("option bag", "option Steel"), "Steel", "twice|already"),
        (either().replace("time = 20;", ""), "", "time"),
        (tanked(top="max_tanks = 0.5"), "0.5", "whole number"),
        (tanked("cost = 1; required = yes", "max_tanks = 0"), "0", "required"),
        (owning("0"), "0", "above 0"),
        (owning("10..20"), "10..20", "range"),
        (owning("4 h"), "", "time|h"),
        (owning(", ".join(["5"] * 101)), "", "100 owned units"),
        (owning(", ".join(map(str, range(1, 12)))), "", "10 sizes"),
        (owning("5", keys="in_phase = 1..40; out_of_phase = 1..40"), "", "1,000 units"),
        (plant("".join(f"choose c{k} = 1..2\n" for k in range(21))), "", "20 choices"),
        (plant("require s.v <= 900\n" * 51), "", "50 requirements"),
        (either("".join(f"option o{k} {{ {body()} }}\n" for k in range(9))), "", "10 options"),
    ],
)
def test_an_error_blames_its_place(text, blamed, words):
    error = next(each for each in errors_of(text) if each.severity == "error")
    said, line = f"{error.message} {error.hint}", text.split("\n")[error.line - 1]
    assert any(word in said for word in words.split("|")), said
    assert blamed in line[error.column - 1 : error.end_column - 1], said


@pytest.mark.parametrize(
    ("written", "same"),
    [
        ("c - d <= 0", "c <= d"),
        ("c <= 4 - d", "c + d <= 4"),
        ("1 / (c + d) >= 0.25", "c + d <= 4"),
        ("(c^2 + d^2)^0.5 <= 3", "c^2 + d^2 <= 9"),
        ("c / (1 + d) >= 1", "1 + d <= c"),
        ("c + 1 <= d + 3 - 2 + c - c * d", "c <= 1"),
        ("c + 2 == 4", "c == 2"),
    ],
)
def test_a_refused_requirement_gets_a_rewriting_that_means_the_same(written, same):
    (error,) = errors_of(requiring(written))
    offered = error.hint.partition("`require ")[2].removesuffix("`")
    rules = (loads(requiring(text)).requirements[0] for text in (offered, same))
    one, other = (sorted(rule.rules(rule.sides[0])["<="], key=lambda t: t[1]) for rule in rules)
    if "==" in same and one[0].powers != other[0].powers:
        other = [type(t)(1 / t[0], tuple((n, -p) for n, p in t[1])) for t in other]
    assert [term.powers for term in one] == [term.powers for term in other]
    assert [term[0] for term in one] == pytest.approx([term[0] for term in other])


def test_no_rewriting_is_offered_where_none_exists():
    (error,) = errors_of(requiring("c + d >= 4"))
    assert "require" not in error.hint


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (plant("choose c = 1..2"), "nothing depends on the choice c"),
        (plant("require 1 <= 2"), "holds for every design"),
        (plant(stage("t").replace("in L", "in m3") + "require s.v == t.v"), "number of L with"),
        (owning("2 * 60"), "one unit of 120 L"),
    ],
)
def test_a_warning(text, words):
    assert words in str(*loads(text).warnings)


@pytest.mark.parametrize(
    ("sizes", "litres"),
    [
        ("4, 2 m3", (2000, 4000)),
        ("4 m3, 20", (20, 4000)),
        ("[3, 3] m3", (3000, 3000)),
        ("none", ()),
    ],
)
def test_owned_sizes_take_units(sizes, litres):
    assert loads(owning(sizes)).stages[0].vessels[0].owned == pytest.approx(litres)


@pytest.mark.parametrize(
    ("value", "limits"),
    [("2", Limits(2, 2)), ("1..9", Limits(1, 9)), ("[7, 3]", Limits(3, 7, (3, 7)))],
)
def test_a_choice_can_be_set(value, limits):
    assert loads(chosen(), {"c": value}).choices[0].limits == (limits,)


def test_the_limit_on_tanks_can_be_set():
    assert loads(tanked(), {"max_tanks": "0"}).max_tanks == 0


def test_an_option_has_what_stands_outside_it_unless_it_has_its_own():
    shared = "in_phase = 1..3; vessel w in L { cost = V; factor = 1 }"
    steel, bag = loads(either(shared, keys="in_phase = 2")).stages[0].options
    assert (steel.in_phase, bag.in_phase) == ((1, 3), (2, 2))
    assert [[item.name for item in each.items] for each in (steel, bag)] == [["w", "v"]] * 2


def test_the_new_words_are_not_reserved():
    text = plant(
        "let choose = 2; let require = 5; let option = 1", time="choose * require * option"
    )
    assert loads(text).fingerprint == loads(plant()).fingerprint


def test_each_decision_changes_the_fingerprint():
    assert len({loads(text).fingerprint for text, _ in CASES.values()}) == len(CASES)


def test_the_formatter():
    text = "choose   c for  each product=0.5..3\nrequire 2*s.v^0.4+c<=20\nstage s{option x{time=1}}"
    assert format_source(Source("", text)).splitlines() == [
        "choose c for each product = 0.5..3",
        "require 2 * s.v^0.4 + c <= 20",
        "stage s { option x { time = 1 } }",
    ]
