"""`batches`, `changeover` and `campaigns` in a file."""

import pytest

from mbpd_dsl import load, loads
from tests.support.plants import errors_of, tiny


def two(plant="", a="", b="", top=""):
    text = tiny(product=a, top=f"product b {{ demand = 1; {b} }}\n{top}")
    return text.replace("1000 h", f"1000 h; {plant}")


@pytest.mark.parametrize(
    ("parts", "hours"),
    [
        ({}, [0, 0]),
        ({"plant": "changeover = 2 d"}, [48, 48]),
        ({"plant": "changeover = 48", "b": "changeover = 90 min"}, [48, 1.5]),
        ({"plant": "changeover = 48", "a": "changeover = 0"}, [0, 48]),
        ({"plant": "changeover = { a: 1, b: 2 } d"}, [24, 48]),
        ({"plant": "changeover = { b: 2 } d", "a": "Changeover = 5"}, [5, 48]),
        ({"b": "changeover = 2 * clean", "top": "let clean = { a: 1, b: 4 }"}, [0, 8]),
    ],
)
def test_changeovers(parts, hours):
    plant = loads(two(**parts))
    assert ([p.changeover for p in plant.products], plant.warnings) == (hours, ())


def test_from_a_sheet(tmp_path):
    (tmp_path / "d.csv").write_text("Product,Cleaning (days),Campaigns\na,2,4\nb,1,12\n")
    path, runs = tmp_path / "p.plant", 'campaigns = row("d.csv", "Campaigns")'
    path.write_text(two('changeover = row("d.csv", "Cleaning") d', runs, runs))
    plant = load(path)
    assert [(p.changeover, p.campaigns) for p in plant.products] == [(48, 4), (24, 12)]
    assert plant.warnings == ()
    (warning,) = load(path, {"changeover": 'row("d.csv", "Cleaning") h'}).warnings
    assert "read as 2 h, not as 2 days" in warning.message


@pytest.mark.parametrize(
    ("written", "read"),
    [("Whole", "whole"), ('"whole"', "whole"), ("mode", "whole"), ("continuous", "continuous")],
)
def test_batches(written, read):
    assert loads(two(f"batches = {written}", top="let mode = whole")).batches == read


@pytest.mark.parametrize(
    ("parts", "message", "hint"),
    [
        ({"plant": "batches = integer"}, "must be `whole` or `continuous`", "write `whole`"),
        ({"plant": "batches = 12"}, "must be `whole` or `continuous`", "finds how many"),
        ({"plant": "batches = continous"}, "must be `whole`", "did you mean `continuous`"),
        ({"plant": "changeover = -4 h"}, "the changeover is negative", "below 0"),
        ({"plant": "changeover = { a: 4 }"}, "no entry for b", "add `b: ...`"),
        ({"plant": "campaigns = 2"}, "has no key `campaigns`", "it is a key of a product"),
        ({"a": "batches = whole"}, "has no key `batches`", "it is a key of a plant"),
        ({"a": "changeover = 4 kg"}, "the changeover of a must be in h", "comes out in kg"),
        ({"a": "changeover = none"}, "cannot be `none`", "give a number"),
        ({"a": "campaigns = 2.5"}, "a whole number, 1 or more", "write `2` or `3`"),
        ({"a": "campaigns = 0"}, "a whole number, 1 or more", "`demand = 0`"),
        ({"a": "campaigns = -1"}, "is negative", "below 0"),
        ({"a": "campaigns = 10_001"}, "above the limit of 10,000", "a run of batches"),
        ({"a": "campaigns = 1..4"}, "must be one number", '"a.campaigns=1..4" --steps 4'),
        ({"a": "campaigns = 4 h"}, "takes plain numbers", "comes out in h"),
        ({"a": "campaigns = 200 %"}, "cannot be a percentage alone", "write the figure"),
    ],
)
def test_a_bad_value(parts, message, hint):
    (error,) = errors_of(two(**parts))
    assert (error.line, message in error.message) == (2 if "a" in parts else 1, True)
    assert hint in error.hint


def test_a_rate_item_has_no_fill():
    (error,) = errors_of(tiny(stage="rate r in m2 { cost = R; size = 1; fill = 85 % }"))
    assert error.hint == (
        "it is a key of a vessel or a tank; here, "
        "choose from cost, size, cost_curve, batch_cost, owned"
    )


@pytest.mark.parametrize("plant", ["batches = whole", "changeover = 1 min"])
def test_campaigns(plant):
    found = loads(two(plant, "campaigns = 10_000", "campaigns = 0.1 * 30"))
    assert ([p.campaigns for p in found.products], found.warnings) == ([10_000, 3], ())


def test_keys_without_effect():
    (warning,) = loads(two(a="campaigns = 4")).warnings
    assert (warning.line, warning.message) == (2, "the campaigns of a do not change the design")
    (warning,) = loads(two("changeover = 9", "changeover = 1", "changeover = 2")).warnings
    assert (warning.line, warning.message[:18]) == (1, "this has no effect")
