"""`row("factors.csv", "Fermenter")`: a table read from a spreadsheet beside the plant.

A file (`csv_file`, `xlsx_file`) gives a `grid` of cells for each sheet. `tables` finds the rows
under the products' names, `lookup` picks the one that a plant asks for, and `figures` reads its
cells. `unit_check` compares the units that the sheet states with those that the plant applies.
"""

from mbpd_dsl.language.sheets.lookup import Sheets

__all__ = ["Sheets"]
