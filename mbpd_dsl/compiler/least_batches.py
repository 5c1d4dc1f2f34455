"""The search's aid for one stage: the least batches that keep a pace."""

from mbpd_dsl.compiler.code import Function
from mbpd_dsl.compiler.items import ItemCode, clipped
from mbpd_dsl.compiler.options import OptionsCode
from mbpd_dsl.compiler.stage_form import FIXED, PER_RATE
from mbpd_dsl.compiler.stages import StageCode


def least_batch(code: StageCode) -> str:
    """Write the function, which solves the stage's time for the batch, and give its name."""
    if isinstance(code, OptionsCode):
        return code.picking("least batch", "pace", least_batch, code.figures.aids)
    name, rate, time = code.figures.function_name("least batch"), code.rate, code.time_terms
    summary = "The least batches for which time <= out_of_phase * pace * batch."
    body = code.figures.aids.function(f"{name}(genes, pace)", summary)
    body.let("out_of_phase", code.count("out_of_phase"))
    body.let("in_phase", code.count("in_phase"))
    if code.form.kind == "general":
        body.returning(_solved(code, body))
    elif FIXED not in time:
        body.returning("np.zeros_like(pace)")
    elif code.form.kind == "linear" and rate:
        body.let("allowed", "out_of_phase * pace")
        _trial(code, body, rate)
        body.let("spare", f"allowed - {time[PER_RATE]} / trial")
        if rate.high:
            body.let("spare", "np.maximum(spare, LEAST_SPARE * allowed)")
        body.returning(f"{time[FIXED]} / spare")
    else:
        body.returning(f"{time[FIXED]} / (out_of_phase * pace)")
    return name


def _solved(code: StageCode, body: Function) -> str:
    """Solve a general time numerically, at a trial size of the rate item."""
    body.let("allowed", "out_of_phase * in_phase * pace")
    if (rate := code.rate) and "rate" in code.gene:
        fixed = code.form.time.get(FIXED, [0.0] * len(code.plant.products))
        aids = code.figures.of(block=code.figures.aids)
        cycle = aids.figure("reference time", [time or 1.0 for time in fixed], "h")
        note = "Try the size at which the terms in R take this share of a cycle."
        body.let("share", f"1 / (1 + np.exp({code.gene['rate']}))", note)
        body.let("load", f"{cycle} / ((1 - share) * allowed)")
        body.let("trial", f"least_root(share * allowed, {code.terms_per_kg('R', True)})")
        body.let(rate.size, rate.tried("largest(trial)"))
    elif rate:
        body.let(rate.size, rate.low or "0.0")
    body.let("load", f"least_root(allowed, {code.terms_per_kg('B')})")
    return "in_phase * load"


def _trial(code: StageCode, body: Function, rate: ItemCode) -> None:
    """Add a size for the rate items of all the units in phase, held to what they can have."""
    if "rate" not in code.gene:
        body.let("trial", f"in_phase * {rate.low}")
        return
    note = "A trial size for the rate item: above the least that could ever keep the pace."
    body.let("least", f"largest({code.time_terms[PER_RATE]} / allowed)", note)
    body.let("trial", f"least * (1 + np.exp({code.gene['rate']}))")
    if not (rate.low or rate.high):
        return
    if "in_phase" in code.gene or rate.item.size.catalogue or rate.owned:
        each = f"in_phase * {rate.tried('trial / in_phase')}"
        body.let("trial", each if code.stage.in_phase.high > 1 else rate.tried("trial"))
    else:
        ends = zip(code.limits["in_phase"], (rate.low, rate.high), strict=True)
        low, high = (size and f"{count} * {size}".removeprefix("1 * ") for count, size in ends)
        body.let("trial", clipped("trial", low, high))
