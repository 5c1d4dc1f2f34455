import csv
import shutil

import pytest
from scipy import stats

from mbpd_dsl import InputError, loads
from mbpd_dsl.reports.study.study_folder import claim_folder
from mbpd_dsl.study import comparison
from tests.support.plants import KOCIS, OPTIMA, PLANTS, tiny

PROTEIN = PLANTS / "protein.plant"
SMALL = ("--population", 12, "--generations", 15, "--json")
STUDY = ("compare", PROTEIN, "--runs", 3, "--reference", 820411.48, *SMALL)


def costs(outcome):
    return {name: method["costs"] for name, method in outcome.json["methods"].items()}


def test_the_same_costs_for_any_number_of_workers_and_as_optimize_gives(cli):
    study = cli(*STUDY, "--jobs", 1)
    assert costs(study) == costs(cli(*STUDY, "--jobs", 3))
    assert (
        costs(study)["pso"][2]
        == cli("optimize", PROTEIN, "--method", "pso", "--seed", 3, *SMALL).json["cost"]
    )
    anova = study.json["anova"]
    assert (anova["F"], anova["p"]) == pytest.approx(tuple(stats.f_oneway(*costs(study).values())))
    best = min(costs(study)["ga"])
    assert study.json["methods"]["ga"]["error_percent"]["best"] == pytest.approx(
        100 * (best / 820411.48 - 1)
    )


def test_the_folder_and_the_proven_reference(cli, tmp_path):
    outcome = cli(
        "compare",
        KOCIS,
        "--runs",
        2,
        "--jobs",
        1,
        "--preset",
        "paper",
        "--polish",
        "--generations",
        20,
        "-o",
        "a study",
    )
    folder = tmp_path / "a study"
    assert f"{OPTIMA['kocis_grossmann']:,.2f} (proven optimum)" in outcome.out
    assert all(
        title in outcome.out for title in ("Polished costs", "ANOVA", "Best of pso: Idle times")
    )
    assert [path.read_bytes()[:4] for path in folder.glob("*.png")] == [b"\x89PNG"] * 3
    with (folder / "runs.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert [(row["Method"], row["Seed"]) for row in rows] == [
        ("ga", "1"),
        ("ga", "2"),
        ("pso", "1"),
        ("pso", "2"),
    ]


def test_an_unfinished_proof_is_labelled_a_bound(cli):
    reference = cli(
        "compare", PROTEIN, "--runs", 1, "--jobs", 1, "--proof-time-limit", 0.02, *SMALL
    ).json["reference"]
    assert reference["kind"] == "lower bound"
    assert reference["cost"] < OPTIMA["protein"]


@pytest.mark.slow
def test_an_interrupted_study_resumes_and_never_mixes(cli, tmp_path, monkeypatch):
    real, calls, stop_at = comparison.make_run, [], [4]

    def counted(*job):
        if len(calls) in stop_at:
            raise KeyboardInterrupt
        calls.append(job)
        return real(*job)

    whole = costs(cli(*STUDY, "--jobs", 1))
    monkeypatch.setattr(comparison, "make_run", counted)
    saved = (*STUDY, "--jobs", 1, "-o", "out")
    assert cli(*saved).status == 130
    stop_at.clear()
    (folder,) = (tmp_path / "out" / "runs").iterdir()
    (folder / "ga-1.json").write_text("{ damaged")
    assert (costs(cli(*saved)), len(calls)) == (whole, 4 + 3)

    other = costs(cli(*saved, "--set", "horizon=5000"))
    assert len(calls) == 7 + 6 and other != whole
    assert costs(cli(*saved, "--c1", 1)) != whole
    for target in set((tmp_path / "out" / "runs").iterdir()) - {folder}:
        shutil.copytree(folder, target, dirs_exist_ok=True)
    assert costs(cli(*saved, "--set", "horizon=5000")) == other


def test_a_folder_holds_one_studys_tables_and_spares_the_users_files(cli, tmp_path):
    saved = (*STUDY, "--jobs", 1, "-o", ".")
    (tmp_path / "runs.csv").write_text("mine")
    assert (cli(*saved).status, (tmp_path / "runs.csv").read_text()) == (2, "mine")
    (tmp_path / "runs.csv").rename("notes.csv")
    cli(*saved, "--polish")
    cli(*saved, "--methods", "ga")
    assert not [*tmp_path.glob("*pso*"), *tmp_path.glob("polished*")]
    assert (tmp_path / "notes.csv").read_text() == "mine"


def test_every_file_of_a_study_is_one_that_it_would_not_replace(cli, tmp_path):
    cli(*STUDY, "--runs", 1, "--jobs", 1, "--polish", "-o", "out")
    names = [path.name for path in (tmp_path / "out").iterdir() if path.is_file()]
    assert len(names) == 18
    for name in names:
        folder = tmp_path / f"with {name} in it"
        folder.mkdir()
        (folder / name).touch()
        with pytest.raises(InputError, match="would replace"):
            claim_folder(str(folder), loads(tiny()))


def test_an_infeasible_plant(cli):
    outcome = cli("compare", KOCIS, "--set", "horizon=100", "--jobs", 1, "--json")
    assert (outcome.status, costs(outcome)) == (3, {"ga": [], "pso": []})
    outcome = cli(
        "compare",
        KOCIS,
        "--set",
        "horizon=100",
        "--runs",
        2,
        "--jobs",
        1,
        "--reference",
        1,
        *SMALL,
        "-o",
        "o",
    )
    assert (outcome.status, costs(outcome)["ga"]) == (3, [None, None])
