"""The warnings and the advice that go with a result."""

from mbpd_dsl import loads
from mbpd_dsl.model.result import Infeasibility, Remedy, Result, Sensitivity
from mbpd_dsl.reports.result.result_tables import result_report
from tests.support.plants import tiny


def test_each_command_gives_the_real_hours_past_the_horizon(cli, tmp_path):
    # 100 batches, one each 10 h, and 4 h more for the last.
    (tmp_path / "tiny.plant").write_text(tiny(product="batch = 60", top="stage t { time = 4 }"))
    warning = "it needs 1,004 h, 0.4% more than the horizon. To count those hours, optimize "
    warning += "with `batches = whole`."
    assert warning in cli("optimize", "--method", "exact", "-o", "r.json").out
    assert warning in cli("evaluate", "r.json").out
    assert warning in cli("report", "r.json").err
    assert "<code>batches = whole</code>" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "whole" not in cli("evaluate", "r.json", "--set", "horizon=1004").out


def test_advice_on_a_requirement():
    plant = loads(tiny(top="require s.v <= 100"))
    title = plant.requirements[0].title
    limits, remedies = (Sensitivity("require", title, -1),), (Remedy(title, 120, ""),)
    why = Infeasibility(1200, 1 / 1.2, limits, (), remedies)
    result = Result(plant="tiny", method="exact", status="infeasible", infeasibility=why)
    binding, mends, _ = (part for part in result_report(plant, result) if not isinstance(part, str))
    assert mends.rows == [(title, "120")]
    assert "right side" in binding.note and "right side" in mends.note
