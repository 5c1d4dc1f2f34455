"""Limits far above real use, which keep any file from taking much time or memory."""

FILE_BYTES = 1_000_000
PRODUCTS = 500
STAGES = 200
ITEMS = 20  # in one stage
CATALOGUE = 1_000
NAME_LENGTH = 200
BRACKETS = 50  # open at once
DEPTH = 150  # operators, lets and laws within each other
TOKENS = 20_000  # in one value
TERMS = 100  # in one formula, after expansion
CURVE_PARTS = 300  # numbers, sizes and operations in a cost curve, with its laws written out
STEPS = 4_000  # to expand one formula for one product
TOTAL_STEPS = 2_000_000  # to expand them all
POWER = 20  # of V, R or B
MAGNITUDE = 100  # numbers lie between 1e-100 and 1e100, or are 0
ERRORS = 30  # shown at once
SHEET_BYTES = 10_000_000  # a CSV file, or one sheet of a workbook, unpacked
SHEETS_BYTES = 30_000_000  # all the sheets that are read from one workbook
WORKBOOK_BYTES = 200_000_000  # the file; and all that is unpacked, if only to be skimmed
WORKBOOK_TAGS = 10_000_000  # in the texts that a workbook's sheets share
MERGED_CELLS = 2_000_000  # in one sheet
SHEET_WARNINGS = 6  # at one `row(...)`
SHEET_ROWS = 50_000  # that are not empty
