"""A sheet's percentage is scaled once, or the plant's author is told."""

import pytest

from mbpd_dsl import PlantError
from tests.support.sheets import load_with, workbook

SHEET = "Figure,a,b\nYield (%),80,50\nBare,80,50\nTime (h),6,3\nSlow (min),6,3"


@pytest.mark.parametrize(
    ("time", "hours"),
    [
        ("8 / @Yield@ %", 10),
        ("8 h * @Bare@ %", 6.4),
        ("100 * @Yield@ %", 80),
        ("(100 - @Yield@) % * 10", 2),
        ("@Time@ * (1 + @Yield@ %)", 10.8),
        ("(@Slow@ / @Yield@ %) min", 0.125),
        ("@Time@ * 60 %", 3.6),
        ("@Time@ * (1 + 10 %)", 6.6),
        ("@Time@ * 32^(@Yield@ %) * B^50 %", 96),
    ],
)
def test_scaled_once(tmp_path, time, hours):
    plant = load_with(tmp_path, SHEET, time=time)
    assert (plant.stages[0].time[0][0][0], plant.warnings) == (pytest.approx(hours), ())


@pytest.mark.parametrize(
    ("time", "words", "hint"),
    [
        ("8 / @Yield@", "read as 80, not as 80 %", "write `row(...) %`"),
        ("8 * @Yield@ * 90 %", "not as 80 %", ""),
        ("8 * @Yield@ % / 100", "read as 0.8 %, not as 80 %: the formula divides by 100", "out"),
        ("8 * (@Yield@ / 100) %", "read as 0.8 %, not as 80 %", "take it out"),
        ("100 / @Yield@ %", "read as 0.8 %, not as 80 %", "take it out"),
        ("@Slow@ * 90 %", "read as 6 h, not as 6 min", "write `row(...) min`"),
        ("@Slow@ * @Yield@ %", "read as 6 h, not as 6 min", "write `row(...) min`"),
    ],
)
def test_scaled_twice_or_not_at_all(tmp_path, time, words, hint):
    (warning,) = load_with(tmp_path, SHEET, time=time).warnings
    assert words in warning.message
    assert hint in warning.hint


@pytest.mark.parametrize("time", ["8 / @Yield@ %", "8 / x %"])
def test_a_cell_that_is_formatted_as_a_percentage(tmp_path, time):
    book = workbook([["", "a", "b"], ["Yield", 0.8, 0.5]], formats={"B2": "0%", "C2": "0%"})
    with pytest.raises(PlantError, match="B2 is formatted as a percentage already"):
        load_with(tmp_path, book, time=time, lets="let x = @Yield@")


def test_a_percent_sign_in_a_csv_cell(tmp_path):
    with pytest.raises(PlantError, match="write 80 in the cell, and `%` after `row"):
        load_with(tmp_path, "Figure,a,b\nYield,80%,50%", time="8 / @Yield@")
