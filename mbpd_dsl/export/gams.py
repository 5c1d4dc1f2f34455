"""The GAMS file. Users' text enters it only as labels of ASCII letters, digits and `_`."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from mbpd_dsl.compiler import python
from mbpd_dsl.export.tables import Tables
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.templating import render
from mbpd_dsl.text import Identifiers, printable

Key = tuple[str, ...]
T = TypeVar("T")


def write_gams(plant: Plant, tables: Tables) -> str:
    i = _labels((product.name for product in plant.products), "product")
    j = _labels((stage.name for stage in plant.stages), "stage")
    k = _labels([tables.tank_name, *(name for _, name in tables.items)], "item")
    products = {(i[product.name],): product for product in plant.products}
    stages = {(j[stage.name],): stage for stage in plant.stages}
    items = {(j[stage], k[name]): item for (stage, name), item in tables.items.items()}
    tanks = {(j[stage],): tank for stage, tank in tables.tanks.items()}
    times = _numbered({(i[p], j[s]): terms for (p, s), terms in tables.times.items()}, "t")
    costs = _numbered({key: item.cost for key, item in items.items()}, "t")
    catalogue = _numbered({key: item.size.catalogue for key, item in items.items()}, "")
    counts = [count.high for s in plant.stages for count in (s.out_of_phase, s.in_phase)]

    sets: dict[str, Iterable[Key]] = {
        "j": list(stages),
        "i": list(products),
        "k": [(label,) for label in k.values()],
        "item": list(items),
        "rate": [(*key, k[stage.rate.name]) for key, stage in stages.items() if stage.rate],
        "tank": [(*key, k[tables.tank_name]) for key in tanks],
        "required": [key for key, tank in tanks.items() if tank.required],
        "holdsSum": [key for key, tank in tanks.items() if tank.holds == "sum"],
    }
    parameters: dict[str, Mapping[Key, float]] = {
        "demand": {key: product.demand for key, product in products.items()},
        "demandSd": {key: p.demand_sd for key, p in products.items() if plant.z * p.demand_sd},
        "batchLimit": _ends({key: (p.batch.low, p.batch.high) for key, p in products.items()}),
        "outOfPhase": _ends({key: stage.out_of_phase for key, stage in stages.items()}),
        "inPhase": _ends({key: stage.in_phase for key, stage in stages.items()}),
        "timeTerm": _fields(times, ("coef", "pB", "pR")),
        "maxRatio": {key: tank.max_ratio for key, tank in tanks.items()},
        "costTerm": _fields(costs, ("coef", "pV")),
        "sizeLimit": _ends({key: (item.size.low, item.size.high) for key, item in items.items()}),
        "catalogue": catalogue,
        "factor": {
            (j[stage], k[name], i[product]): factor
            for (stage, name), row in tables.factors.items()
            for product, factor in row.items()
        },
        "sizeBound": _ends({(j[s], k[name]): e for (s, name), e in tables.log_size.items()}),
        "batchBound": _ends({(i[p], j[s]): ends for (p, s), ends in tables.log_batch.items()}),
        "paceBound": _ends({(i[p],): ends for p, ends in tables.log_pace.items()}),
    }
    return render(
        "export/gams.gms.j2",
        plant=plant,
        tables=tables,
        remark=_remark,
        number=_number,
        renamed=[
            (kind, label, name)
            for kind, labels in (("product", i), ("stage", j), ("item", k))
            for name, label in labels.items()
            if label != f"'{name}'"
        ],
        units=[(".".join(key), item.unit) for key, item in items.items()],
        ruled_out=[j[stage] for stage in tables.ruled_out],
        terms=max([2, *(int(key[-1][1:]) for key in (*times, *costs))]),
        choices=max([2, *counts, *(len(item.size.catalogue) for item in items.values())]),
        data={name: [".".join(key) for key in keys] for name, keys in sets.items()}
        | {name: _rows(values) for name, values in parameters.items()},
    )


def _labels(names: Iterable[str], fallback: str) -> dict[str, str]:
    """Short labels that differ in any letter case. In quotes, a reserved word is a label too."""
    identifiers = Identifiers(ascii_only=True)
    return {name: f"'{identifiers.claim(name, fallback)}'" for name in dict.fromkeys(names)}


def _remark(text: str) -> str:
    """Text for the rest of a comment line, without the signs that GAMS expands."""
    return re.sub("[$%]", "?", printable(text))


def _number(value: float) -> str:
    return "inf" if math.isinf(value) else python.number(value)


def _numbered(lists: Mapping[Key, Iterable[T]], prefix: str) -> dict[Key, T]:
    return {
        (*key, f"{prefix}{n}"): part
        for key, parts in lists.items()
        for n, part in enumerate(parts, 1)
    }


def _fields(records: Mapping[Key, Iterable[float]], names: Key) -> dict[Key, float]:
    return {
        (*key, name): value
        for key, record in records.items()
        for name, value in zip(names, record, strict=True)
    }


def _ends(ranges: Mapping[Key, Iterable[float]]) -> dict[Key, float]:
    return _fields(ranges, ("low", "high"))


def _rows(values: Mapping[Key, float]) -> list[str]:
    """The entries, a record to a line where it fits. GAMS takes what is missing as 0."""
    rows: dict[Key, list[str]] = {}
    for key, value in values.items():
        if value:
            rows.setdefault(key[:-1] or key, []).append(f"{'.'.join(key)} {_number(value)}")
    return [line for cells in rows.values() for line in _joined(cells)]


def _joined(cells: list[str]) -> list[str]:
    line = ", ".join(cells)
    return [line] if len(line) <= 96 else cells
