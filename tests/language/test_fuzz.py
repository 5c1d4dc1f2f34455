"""Whatever the text, the outcome is a plant that compiles, or our own error."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import PlantError, compile, loads
from mbpd_dsl.language.source import Source
from mbpd_dsl.language.syntax.formatter import format_source
from tests.support.plants import PLANTS, tiny

STARTER = (PLANTS / "starter.plant").read_text()
ATOMS = [
    "0",
    "1",
    "2",
    ".5",
    "1e99",
    "1e-99",
    "V",
    "R",
    "B",
    "none",
    "x",
    "t",
    "f",
    "yes",
    "a",
    "'q'",
    "2h",
    "3L/kg",
    "1m2",
    "units",
    "85 %",
    *("c", "each", "s.v", "s.in_phase"),
]
SHAPES = [
    *("{} + {}", "{} - {}", "{} * {}", "{} / {}", "({})^({})", "({})^-1 * {}", "({} + {})^0.5"),
    *("{}..{}", "..{1}", "[{}, {}]", "{{ a: {} }} * {}", "f({}, {})", "({}) min + {}", "-{} * {}"),
    *("{}, {}", "row({}, {})", "({}) % * {}", "{}.. %"),
    *("ln({}) + {}", "exp({}) * {}", "sqrt({}) - {}", "min({}, {})", "max({}, {})"),
]
VALUES = st.recursive(
    st.sampled_from(ATOMS),
    lambda part: st.builds(str.format, st.sampled_from(SHAPES), part, part),
    max_leaves=8,
)
PLACES = [
    *({name: "@"} for name in ("cost", "factor", "time")),
    {"time": "1 + @", "stage": "rate r in m2 { cost = R }"},
    *({"stage": f"{key} = @"} for key in ("in_phase", "skip")),
    *(
        {"product": f"{key} = @"}
        for key in ("batch", "price", "demand_sd", "changeover", "campaigns")
    ),
    *({"vessel": f"{key} = @"} for key in ("size", "fill", "batch_cost")),
    {"stage": "batch_cost = @"},
    {"cost": "@", "vessel": "size = [200, 300]"},
    {"stage": "vessel w in L { factor = 1; size = 0.5..900; cost_curve = V + (@) }"},
    {"vessel": "owned = @"},
    {"stage": "option one { time = @ }; option other { in_phase = x }"},
    *({"top": f"require {rule}"} for rule in ("@ <= c", "s.v >= @", "@ == x", "x <= @")),
    {"top": "choose d for each product = @", "time": "d"},
]


def survives(text):
    try:
        source = Source("", text)
        once = format_source(source)
        assert format_source(Source("", once)) == once
        evaluator = compile(loads(text))
    except PlantError as error:
        assert all(
            1 <= d.line <= text.count("\n") + text.count("\r") + 9 and d.message
            for d in error.diagnostics
        )
        assert "__ANON" not in str(error)
    else:
        cost, violation = evaluator.evaluate([evaluator.lower, evaluator.upper])
        assert (cost >= 0).all() and (violation >= 0).all()


@settings(max_examples=800)
@given(st.sampled_from(PLACES), VALUES, VALUES)
@pytest.mark.slow
def test_by_grammar(place, value, other):
    top = f"let x = {other}; let t = {{ a: 2 }}; let units = 1..3; law f(p, q) = p * q + 1"
    choices = "choose c = 1..2; choose each for each product = [1, 3]\n"
    survives(f"{tiny(**place)}{choices}{top}".replace("@", value))


PIECES = re.findall(r"\w+|\s+|.", STARTER)
DECIDED = re.findall(r"\w+|\s+|.", re.sub("#.*", "", (PLANTS / "antibody.plant").read_text()))
SPLICES = (
    st.sampled_from([*"{}()[]=,;:.#\"'\n^*/-$%×²\0", "..", "", "", "<=", "==", "≥", "<"])
    | st.sampled_from(PIECES + DECIDED)
    | st.text(max_size=3)
)


@settings(max_examples=800)
@given(
    st.sampled_from([PIECES, DECIDED]),
    st.lists(
        st.tuples(st.integers(0, len(PIECES) - 1), st.integers(0, 3), SPLICES),
        min_size=1,
        max_size=4,
    ),
)
@pytest.mark.slow
def test_by_mutation(original, edits):
    pieces = list(original)
    for start, length, splice in edits:
        place = start * len(original) // len(PIECES)
        pieces[place : place + length] = [splice]
    survives("".join(pieces))
