"""Kept, bought and idle equipment, in each command and report."""

from pytest import approx

from tests.support.reports import ENOUGH, EXACT, MIXED, document, sheets, words

OWNED_OPTIONS = """plant bags { horizon = 1000 h }
product a { demand = 6000 kg }
stage s {
  vessel feed in L { cost = V; factor = 1; owned = 500 }
  option steel { vessel v in L { cost = 100 * V; factor = 2; owned = 30, 30 }; time = 10 }
  option bag { vessel v in L { cost = V; factor = 2 }; time = 10 }
}
"""


def test_each_unit_has_its_use_and_its_real_size():
    tables = document(MIXED).tables
    assert tables.revamp().rows == [
        ["s.v", "kept", 1, 40, "L", None],
        ["s.v", "kept", 1, 50, "L", None],
        ["s.v", "bought", 1, approx(40), "L", approx(400)],
        ["s.v", "idle", 1, 10, "L", None],
        ["tank after s", "idle", 1, 7, "L", None],
    ]
    assert tables.equipment().rows[0] == ["s", "v", 3, 1, approx(40), "L", 1, approx(400)]


def test_a_larger_kept_unit_is_less_full():
    (row,) = document(MIXED).tables.fills().rows
    assert row == ["s.v", 0.5, approx(0.8), "a", approx(1), "a", 1]


def test_a_kept_unit_may_be_at_its_least_fill():
    run = document(MIXED.replace("50..100 %", "80..100 %")).performance.products["a"]
    assert run.at_least_fill == ["s.v"]


def test_the_units_of_an_option_not_built_are_idle_and_shared_ones_are_not():
    assert [row[:4] for row in document(OWNED_OPTIONS).tables.revamp().rows] == [
        ["s (bag).feed", "kept", 1, 500],
        ["s (bag).v", "bought", 1, approx(120)],
        ["s (steel).v", "idle", 2, 30],
    ]


def test_the_commands(cli, tmp_path):
    (tmp_path / "a.plant").write_text(MIXED)
    assert "s.v L 40..50 10, 40, 50 50..100 %" in words(cli("check").out)
    for command in (("optimize", *EXACT, "-o", "r.json"), ("evaluate", "r.json")):
        out = words(cli(*command, "--full").out)
        assert "Of 4 owned units it keeps 2 and leaves 2 idle. It buys 1 unit." in out
        assert "s.v kept 1 50 L - s.v bought 1 40 L 400.00" in out


def test_nothing_to_buy():
    report = document(ENOUGH)
    page = report.page()
    assert "It buys nothing." in page and "There is no investment to pay back." in page
    assert report.cost_charts() == {}
    assert sheets(report)["Kept, bought and idle"]["s.v"] == ("kept", 1, 200, "L", None)


def test_the_flowsheet_does_not_rely_on_colour():
    page = document(MIXED).page()
    for text in (">1 kept<", ">50 L<", ">1 bought<", ">1 idle<", ">7 L<", "idle: owned", '"plus"'):
        assert text in page
