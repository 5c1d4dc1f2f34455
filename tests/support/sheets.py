"""A plant of two products that reads a sheet, and workbooks as other programs write them."""

import io
import re
import zipfile

import openpyxl

from mbpd_dsl import load

_PLANT = """plant p {{ horizon = 6000; {keys} }}
{lets}
product a {{ demand = {demand}; price = {price}; batch = {batch} }}
product b {{ demand = {demand} }}
stage s {{
  vessel v in L {{ cost = {cost}; factor = {factor}; {vessel} }}
  rate r in m2 {{ cost = R; size = 1..9 }}
  time = {time}
}}
"""
_DEFAULTS = {"lets": "", "demand": 1, "price": 1, "batch": "1..1e9", "factor": 1, "time": 1}
_DEFAULTS |= {"keys": "", "cost": "V", "vessel": ""}


def load_with(folder, content, **values):
    """`content` is CSV text or a workbook's bytes. In `values`, `@X@` is the row labelled X."""
    name = "d.csv" if isinstance(content, str) else "d.xlsx"
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    text = re.sub("@(.*?)@", rf'row("{name}", "\1")', _PLANT.format(**_DEFAULTS | values))
    (folder / "p.plant").write_text(text, encoding="utf-8")
    return load(folder / "p.plant")


def demands(folder, content, label="Demand"):
    """The figures of a and b, and the warnings."""
    plant = load_with(folder, content, demand=f"@{label}@")
    return [product.demand for product in plant.products], [w.message for w in plant.warnings]


def workbook(rows, merge="", formats=None, **other_sheets):
    book = openpyxl.Workbook()
    for sheet, lines in [(book.active, rows)] + [
        (book.create_sheet(title), lines) for title, lines in other_sheets.items()
    ]:
        for line in lines:
            sheet.append(line)
    for area in merge.split():
        book.active.merge_cells(area)
    for address, code in (formats or {}).items():
        book.active[address].number_format = code
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def edited(data, *changes, add=None):
    """A workbook with each pattern replaced in its XML, and with the parts in `add`."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old:
        parts = {name: old.read(name).decode() for name in old.namelist()}
    for pattern, replacement in changes:
        assert any(re.search(pattern, text) for text in parts.values()), pattern
        parts = {name: re.sub(pattern, replacement, text) for name, text in parts.items()}
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name, text in (parts | (add or {})).items():
            new.writestr(name, text)
    return stream.getvalue()
