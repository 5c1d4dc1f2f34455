"""What `compare` shows of each method's best design."""

from tests.support.reports import CHOICES, ENOUGH


def test_compare_shows_the_choices_of_each_best(run, tmp_path):
    out = run(CHOICES, "compare", "--runs", 2, "--generations", 20, "--jobs", 1, "-o", "out")
    assert "Best of ga: Choices" in out and "Best of pso: Requirements" in out
    assert (tmp_path / "out" / "best_of_ga_choices.csv").exists()
    assert not list((tmp_path / "out").glob("*idle.csv"))


def test_compare_with_nothing_to_buy(cli, tmp_path):
    (tmp_path / "a.plant").write_text(ENOUGH)
    outcome = cli("compare", "--runs", 2, "--generations", 20, "--jobs", 1, "-o", "out")
    assert (outcome.status, "Best of ga: Kept, bought and idle" in outcome.out) == (0, True)
