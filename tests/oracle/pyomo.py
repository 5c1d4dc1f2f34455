"""The oracle's data, as lines of Python."""


def definitions(plant, tables):
    products, stages, items = plant.products, plant.stages, tables.items
    data = {
        "PLANT": plant.name,
        "CURRENCY": plant.currency,
        "HORIZON": plant.horizon,
        "SERVICE_LEVEL": plant.service_level,
        "DEMAND": {p.name: p.demand for p in products},
        "DEMAND_SD": {p.name: p.demand_sd for p in products if plant.z * p.demand_sd},
        "CAMPAIGNS": {p.name: p.campaigns for p in products if p.demand},
        "CHANGEOVER": {p.name: p.changeover for p in products if p.demand},
        "WHOLE": [p.name for p in products if p.demand and plant.batches == "whole"],
        "BATCH_LIMITS": {p.name: (p.batch.low, p.batch.high) for p in products},
        "STAGES": [s.name for s in stages],
        "OUT_OF_PHASE": {s.name: s.out_of_phase for s in stages},
        "IN_PHASE": {s.name: s.in_phase for s in stages},
        "RATE_ITEM": {s.name: s.rate.name for s in stages if s.rate},
        "TIME": {key: list(terms) for key, terms in tables.times.items()},
        "TANK": tables.tank_name,
        "TANKS": {
            stage: {"max_ratio": tank.max_ratio, "holds": tank.holds, "required": tank.required}
            for stage, tank in tables.tanks.items()
        },
        "RULED_OUT": tables.ruled_out,
        "UNIT": {key: item.unit for key, item in items.items()},
        "COST": {key: list(item.cost) for key, item in items.items()},
        "SIZE_LIMITS": {key: (item.size.low, item.size.high) for key, item in items.items()},
        "CATALOGUE": {k: list(v.size.catalogue) for k, v in items.items() if v.size.catalogue},
        "FACTOR": tables.factors,
        "FILL": {key: items[key].fill for key in tables.factors},
        "LOG_SIZE": tables.log_size,
        "LOG_BATCH": tables.log_batch,
        "LOG_PACE": tables.log_pace,
        "COST_UNIT": tables.cost_unit,
    }
    return {name: f"{name} = {plain(value)!r}" for name, value in data.items()}


def plain(value):
    """Without subclasses of tuple or str."""
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(plain, value))
    return str(value) if isinstance(value, str) else value
