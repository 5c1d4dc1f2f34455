"""The design that an exported model prints."""

from mbpd_dsl import export, loads
from tests.support.plants import tiny


def test_a_product_that_is_not_made_has_no_batch():
    script = {"__name__": "exported"}
    exec(export(loads(tiny(top="product b { demand = 0 }"))), script)
    script["solve"](script["model"])
    products = script["read_design"](script["model"])["products"]
    assert products["b"] == {"hours": 0, "batch": {"s": 0}}
    assert products["a"]["batch"]["s"] > 1
