"""Plants and helpers for the tests of the reports."""

import io

import openpyxl

from mbpd_dsl import loads
from mbpd_dsl.reports.result.document import Document
from tests.support.plants import exact, tiny

EXACT = ("--method", "exact")
COSTED = """plant bags { horizon = 1000 h; currency = "USD"
  capital_charge = 20 %; hourly_cost = 2 }
let index = 1000
product a { demand = 6000 kg; price = 5 }
product b { demand = 1500 kg }
stage s {
  vessel v in L { cost = [9000, 10000]; size = [100, 200]; factor = 2; batch_cost = 0.1 * V }
  rate r in m2 { cost_curve = index * log10(R); size = 100..200 }
  time = 10
  batch_cost = 30 + { a: 1, b: 2 } * B
}
"""
"""75 batches of 100 kg in 750 h: 20% of 12,000, and 75 * 50 + 9,000 + 1,500 to run."""


CHOICES = """plant brew { horizon = 1000 h; currency = "USD" }
product a { demand = 4000 kg }
product b { demand = 4000 kg }
choose titre for each product = 1..4
choose passes = [1, 2]
stage s {
  vessel v in L { cost = 100 * V; factor = 8 / (titre * passes) }
  time = 10
}
require titre <= { a: 2, b: 5 }
"""
"""Titres of 2 and 4, in 2 passes: 80 + 40 L. The titre of a accounts for two thirds of that."""
OPTIONS = """plant bags { horizon = 1000 h }
product a { demand = 6000 kg }
stage s {
  option steel { vessel v in L { cost = 100 * V; factor = 2 }; time = 10; out_of_phase = 1..3 }
  option bag { vessel liner in L { cost = 10 * V; factor = 2; batch_cost = 30 }; time = 5 }
}
"""
"""Steel costs 100 * 120. A bag costs 10 * V + 360,000 / V: 3,794.73 at 189.74 L."""


MIXED = tiny(
    cost="10 * V",
    vessel="owned = 10, 40, 50; size = 40..50; fill = 50..100 %",
    stage="out_of_phase = 3",
    top="stage t { time = 1 }\ntank after s in L { cost = 1e6 * V; factor = 1e3; owned = 7 }",
)
"""Three units of 40 L would do. Two are owned, the third costs 400, and the tank is too small."""
ENOUGH = tiny(vessel="owned = 200", product="price = 1")


MARKUP = "<script>document.title='x'</script><b>&amp;"


def words(text):
    return " ".join(text.split())


def sheets(document):
    book = openpyxl.load_workbook(io.BytesIO(document.workbook()))
    return {sheet.title: {row[0]: row[1:] for row in sheet.values} for sheet in book}


def document(text):
    plant = loads(text)
    return Document(plant, exact(plant))


def lines(table):
    return ["|".join(row) for row in ([c.heading for c in table.columns], *table.texts())]
