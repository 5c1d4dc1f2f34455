"""The default output: about one screen, with what an engineer decides on."""

import re
from dataclasses import replace

import pytest

from mbpd_dsl import evaluate, loads
from mbpd_dsl.reports.render import terminal
from mbpd_dsl.reports.render.terminal import as_text
from mbpd_dsl.reports.result.summary import result_summary
from tests.support.plants import KOCIS, exact, tiny
from tests.support.reports import CHOICES, COSTED, OPTIONS, words


def summary(text, **overrides):
    plant = loads(text, overrides)
    return words(as_text(result_summary(plant, exact(plant))))


def test_protein_takes_one_screen_and_has_every_size(protein, protein_result):
    text = as_text(result_summary(protein, protein_result)).partition("Next-best")[0]
    assert len(text.splitlines()) <= 32
    order = ["820,411.49 USD, optimal", "It fits only", "What to buy", "Why this design"]
    assert sorted(order, key=text.index) == order
    design = protein_result.design
    sizes = [size for stage in design.stages.values() for size in stage.sizes.values()]
    assert all(f"{size:.5g}" in text for size in (*sizes, *design.tanks.values()))
    assert "chromatography 3 out of phase column" in words(text)


def test_the_flag_has_the_rest_and_json_is_whole(cli):
    command = "optimize", KOCIS, "--method", "exact"
    short, full = cli(*command).out, cli(*command, "--full", "-o", "r.json").out
    for title in ("Batches", "Idle times", "Bottlenecks", "Methods"):
        assert (title in short, title in full) == (False, True)
    assert ("--full" in short, "--full" in full) == (True, False)
    assert cli(*command, "--json").json.keys() == cli(*command, "--json", "--full").json.keys()
    rated = (cli("evaluate", KOCIS, "r.json", *flag).out for flag in ([], ["--full"]))
    assert ["Idle times" in out for out in rated] == [False, True]


@pytest.mark.parametrize(
    ("text", "overrides", "said"),
    [
        (tiny(), {"batches": "whole"}, "It fits. It uses 1,000 of 1,000 h in whole batches."),
        (tiny(), {}, "It fits. It uses 1,000 of 1,000 h."),  # just 100 batches
        (tiny(), {"horizon": 995}, "It fits only in fractions of batches."),
        (
            tiny(),
            {"a.demand_sd": 600, "service_level": 0.95},
            "it needs 860 h, which cuts into the reserve",  # of 858.75 h, at 10 h a batch
        ),
        (CHOICES, {}, "It chooses titre = 2 for a and 4 for b. It chooses passes = 2."),
        (CHOICES, {}, "It is at the limit of `require titre <= { a: 2, b: 5 }`."),
        (OPTIONS, {}, "s bag 1 liner 189.7"),
        (OPTIONS, {}, "s bag steel 12,000.00"),
        (COSTED, {}, "A kg costs 2.02 USD for a and 3.02 USD for b."),
        (
            tiny(cost="V", vessel="size = 40; owned = 50, 10", stage="in_phase = 1..3"),
            {},
            "s 3 in phase v: keep 50 L, buy 2 x 40 L 80",
        ),
        (tiny(vessel="size = ..60"), {}, "The least horizon that would do is 2000.002 h"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_it_says(text, overrides, said):
    assert said in summary(text, **overrides)


def test_whole_batches_name_the_vessel_that_they_nearly_fill():
    """130 L hold 65 kg, so 6000 kg take 93 batches of 64.5 kg."""
    rating = evaluate(loads(tiny(), {"batches": "whole"}), {"stages": {"s": {"sizes": {"v": 130}}}})
    assert rating.records("Bottlenecks")[0]["Full"] == "s.v (99.3%)"


def test_eighty_columns_keep_a_price_in_its_row_and_a_size_with_its_unit(
    protein, protein_result, monkeypatch
):
    monkeypatch.setattr(terminal, "_PIPED_WIDTH", 80)
    text = as_text(result_summary(protein, protein_result))
    assert re.search(r"microfilter_1 +1 +retentate 4.67\d+ m3,.* 64,5", text)
    assert re.search(r"permeate 9.34\d+ m3", text)


def test_a_proof_that_ran_out_of_time_says_so(protein, protein_result):
    late = replace(protein_result, status="feasible", lower_bound=7e5, seconds=59.0)
    assert "stopped at 60 s" in as_text(result_summary(protein, late))
    assert "stopped" not in as_text(result_summary(protein, replace(late, seconds=2.0)))
