"""Reads `row("factors.csv", "Fermenter")` from a spreadsheet beside the plant.

A file (`csv_file`, `xlsx_file`) gives the `cells` of each sheet. `tables` finds the rows under the
products' names, and `lookup` picks the one that a plant asks for, by its `labels` or `headings`;
or one of the `columns` of a list. `figures` reads its cells, with the `stated_units` that
`formulas/sheet_units.py` holds against the plant's.
"""
