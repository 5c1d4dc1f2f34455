"""The table of keys agrees with the manual and with the model."""

import re
from dataclasses import fields

import pytest

from mbpd_dsl import loads
from mbpd_dsl.language.keys import DEFINITIONS, KEYS
from mbpd_dsl.language.readers import READERS
from mbpd_dsl.model.plant import Item, Plant, Product, Stage, Tank
from tests.support.plants import ROOT, tiny

MODEL = {"plant": Plant, "product": Product, "stage": Stage, "vessel": Item, "tank": Tank}


def manual():
    """The default of each key in the table of docs/language.md, by block."""
    found, text = {}, (ROOT / "docs/language.md").read_text(encoding="utf-8")
    for row in text.split("## Blocks")[1].split("##")[0].splitlines():
        if row.startswith(("| `", "| |")):
            block, keys, _, default = (cell.strip() for cell in row.split("|")[1:-1])
            if block:
                own = found.setdefault(block.split()[0].strip("`"), {})
            own |= dict.fromkeys(re.findall(r"`(\w+)`", keys), default.strip("`"))
    return found


@pytest.mark.parametrize("kind", [kind for kind in KEYS if kind != "option"])
def test_the_manual_has_each_key(kind):
    assert manual()[kind].keys() == KEYS[kind].keys()


@pytest.mark.parametrize("key", DEFINITIONS, ids=lambda key: key.name)
def test_a_key_has_the_manuals_default_and_a_field(key):
    kind = key.blocks.split()[0]
    assert manual()[kind][key.name] == ("required" if key.example else key.default)
    model = MODEL["product" if key.name in KEYS["product"] else kind]
    assert key.name in READERS or key.name in {each.name for each in fields(model)}


def test_a_plants_key_with_no_place_of_its_own_is_stated(monkeypatch):
    key = KEYS["plant"]["max_tanks"]
    monkeypatch.setitem(KEYS["plant"], "max_tanks", key._replace(heading=""))
    assert "Max tanks: 3" in loads(tiny(), {"max_tanks": 3}).summary()
    assert "Max tanks" not in loads(tiny()).summary()
