"""A table's numbers, as text and as CSV."""

import pytest

from mbpd_dsl.reports.render.spreadsheets import to_csv
from mbpd_dsl.reports.render.table import Column, Table, show


def test_csv_has_full_numbers_and_inert_text():
    table = Table(
        "",
        [Column("=x", "text"), Column("Gap", "percent"), Column("Size", unit="L")],
        [["@a", 0.5, -1 / 3]],
    )
    assert to_csv(table) == b"'=x,Gap (%),Size (L)\r\n'@a,50.0,-0.3333333333333333\r\n"


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (22.49612, "number", "22.496"),
        (6000.0, "number", "6,000"),
        (1.2e-6, "number", "1.2e-06"),
        (820411.484, "money", "820,411.48"),
        (0.00017, "percent", "0.017%"),
    ],
)
def test_numbers(value, style, text):
    assert show(value, style) == text
