"""`row("factors.csv", "Fermenter")`: a table read from a spreadsheet beside the plant.

A file (`csv_file`, `xlsx_file`) gives the `cells` of each sheet. `tables` finds the rows
under the products' names, `lookup` picks the one that a plant asks for, and `figures` reads its
cells, with the `stated_units` that `formulas/sheet_units.py` holds against the plant's.
"""
