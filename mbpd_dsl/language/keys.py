"""The one table of the language's keys. The reader, `--set` and a plant's tables come from it."""

from typing import NamedTuple


class KeyDefinition(NamedTuple):
    """A key of the `blocks` that it names. Its value goes to the model's field of that name.

    It holds one of its `words`, or else a number in its `unit`, unless `readers.py` has a reader
    for it. `default` is as the manual gives it; a key that is required has an `example` instead.
    Where products and the plant both have a key, the plant's holds for those without their own.

    `check` shows it under its `heading`, or its name. With None, it has a place of its own there.
    Unless it is shown `always`, it is left out where it has its default.
    """

    name: str
    blocks: str
    meaning: str
    unit: str = ""
    default: str = "0"
    example: str = ""
    words: tuple[str, ...] = ()
    heading: str | None = ""
    always: bool = False


_K, _STAGES, _ITEMS = KeyDefinition, "stage option", "vessel rate tank"
# fmt: off
DEFINITIONS = [
    _K("horizon", "plant", "time available for all products", "h", example="6000 h", heading=None),
    _K("currency", "plant", "a label for costs, and a unit in them", default="none", heading=None),
    _K("service_level", "plant", "chance of meeting the demand", default="50 %", heading=None),
    _K("batches", "plant", "whether a campaign has a whole number of batches",
       default="continuous", words=("whole", "continuous"), heading=None),
    _K("demand", "product", "mass to make within the horizon", "kg", example="1000 kg",
       always=True),
    _K("demand_sd", "product", "standard deviation of the demand", "kg",
       heading="Standard deviation", always=True),
    _K("price", "product", "what a kg sells for", "money/kg", "none",
       heading="Price per kg", always=True),
    _K("batch", "product", "range of its batch, at every stage", "kg", "any", always=True),
    _K("changeover", "plant product", "time lost before each campaign", "h"),
    _K("campaigns", "product", "whole number of equal campaigns in the horizon", default="1"),
    _K("capital_charge", "plant", "share of the investment that counts in one horizon",
       default="100 %", heading=None),
    _K("hourly_cost", "plant", "cost of each hour used", "money/h", heading=None),
    _K("max_tanks", "plant", "most tanks that may stand", default="any", heading=None),
    _K("out_of_phase", _STAGES, "parallel units that take turns", default="1", always=True),
    _K("in_phase", _STAGES, "parallel units that share a batch", default="1", always=True),
    _K("skip", "stage", "products that bypass the stage", default="none", heading=None),
    _K("time", _STAGES, "time for one batch, in B and R", "h", example="8 h", heading=None),
    _K("cost", _ITEMS, "price of one, in its size; or of each listed size",
       example="250 * V^0.6", heading=None),
    _K("factor", "vessel tank", "size for each kg of batch", example="2", heading=None),
    _K("size", _ITEMS, "a range, one size, or a catalogue", default="any", always=True),
    _K("fill", "vessel tank", "share of its size that a batch may take", default="..100 %"),
    _K("cost_curve", _ITEMS, "in place of cost: any formula that rises", default="", heading=None),
    _K("batch_cost", f"{_STAGES} vessel rate", "cost each time that one unit handles a batch",
       heading=None),
    _K("max_ratio", "tank", "largest ratio of the batches on its two sides", default="10",
       heading=None),
    _K("holds", "tank", "the sum of the two batches, or the larger", default="sum",
       words=("sum", "max"), heading=None),
    _K("required", "tank", "whether it must stand", default="no", words=("yes", "no"),
       heading=None),
    _K("owned", _ITEMS, "size of each unit that the plant has", default="none"),
]
# fmt: on

KEYS = {
    kind: {key.name: key for key in DEFINITIONS if kind in key.blocks.split()}
    for kind in ("plant", "product", "stage", "option", "vessel", "rate", "tank")
}
"""The keys of each kind of block, by name."""
