"""Following a hint gives the figure that was meant, or another error."""

import math
import re
import shlex

import pytest

from mbpd_dsl import PlantError, loads
from mbpd_dsl.errors import suggest
from mbpd_dsl.study.variation import plants_at, read_variations
from tests.support.plants import errors_of, tiny
from tests.support.sheets import load_with

LAW = "law f(a, b, c, x) = a + b * x^c"


def hint(**parts):
    return errors_of(tiny(**parts))[0].hint


def demand(value):
    return tiny().replace("6000 kg", value)


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("kt", "1 kt is 1000 t"),
        ("KT", "1 KT is 1000 t"),
        ("Gt", "1000000000 t"),
        ("Mt", "a megatonne is 1e6 t"),
        ("mT", "a megatonne is 1e6 t"),
        ("ML", "a megalitre is 1000 m3"),
        ("kilotonnes", "1000 t"),
        *((micro, "1e-06 g") for micro in ("ug", "µg", "μg", "mcg", "micrograms")),
        ("kL", "1000 L"),
        ("dL", "0.1 L"),
        ("cl", "0.01 L"),
        ("decilitres", "0.1 L"),
        ("MW", "1 MW is 1000000 W"),
        ("km³", "1 km3 is 1000000000 m3"),
        ("Mm", "write `mm` if it is millimetres"),
        ("L/ms", "1 ms is 0.001 s"),
        ("oz", "28.349523125 g"),
        *(
            (other, "convert")
            for other in ("mol", "bar", "m3h", "kgh", "hs", "Nm3", "dram", "tonns")
        ),
        *((other, "convert") for other in ("workdays", "kiloton", "km99", "e3", "_")),
    ],
)
def test_no_unit_of_another_size_is_offered(unit, size):
    found = hint(time=f"2 {unit}")
    assert size in found
    assert "did you mean" not in found


@pytest.mark.parametrize(
    ("slip", "meant"), [("kilogramm", "kilogram"), ("litrs", "litres"), ("milimeter", "millimeter")]
)
def test_a_misspelled_unit(slip, meant):
    assert hint(time=f"2 {slip}") == f"did you mean `{meant}`?"


@pytest.mark.parametrize(
    ("written", "kg"),
    [
        ("300k", 300e3),
        ("1.25 K", 1250),
        ("1.5 Mio", 1.5e6),
        ("1,250,000", 1.25e6),
        ("1,234.567", 1234.567),
        ("1.234,567", 1234.567),
        ("1 234,5", 1234.5),
        ("61500,32500", 61500.325),
    ],
)
def test_a_number_is_rewritten_with_its_own_figure(written, kg):
    (error,) = errors_of(demand(written))
    (mend,) = re.findall("`(.*?)`", error.hint)
    assert loads(demand(mend)).products[0].demand == kg


@pytest.mark.parametrize("written", ["1e3k", "(1 + 2)k", "2^3k"])
def test_no_number_is_offered_that_would_change_the_sum(written):
    assert "`" not in errors_of(demand(written))[0].hint


@pytest.mark.parametrize(
    ("key", "written", "meant"),
    [
        ("cost", "f(61500,32500,0.8,V)", "f(61500, 32500, 0.8, V)"),
        ("cost", "f(250 600, 0.8, V)", "f(250, 600, 0.8, V)"),
        ("vessel", "size = [400,630, 1000]", "size = [400, 630, 1000]"),
        ("vessel", "size = [400,630,800, 1000]", "size = [400, 630, 800, 1000]"),
    ],
)
def test_in_a_list_separate_values_are_the_first_reading(key, written, meant):
    (error,) = errors_of(tiny(**{key: written}, top=LAW))
    run, mend = (re.findall("`(.*?)`", text)[0] for text in (error.message, error.hint))
    assert "61500.32500" not in error.hint
    followed, wanted = (
        tiny(**{key: text}, top=LAW) for text in (written.replace(run, mend), meant)
    )
    assert loads(followed) == loads(wanted)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"cost": "f(61500,32500,0.8,V)", "top": LAW}, "add a space after each comma"),
        ({"vessel": "size = [1,5, 2,5]"}, "`1, 5`; else write `1.5` for a decimal"),
        ({"vessel": "size = 400,630"}, "`[400, 630]` for a catalogue"),
        ({"vessel": "size <= 600"}, "`= ..MOST`"),
        ({"vessel": "size = 1 L to 5 L"}, "`..` for `to`"),
        ({"vessel": "size = [2 L x]"}, "a comma between"),
        ({"vessel": "maxsize = 600"}, "choose from"),
        ({"product": "batch = [1, 2] t"}, "`1000..2000 kg`"),
        ({"time": "B / 2 R"}, "brackets around the whole divisor"),
        ({"time": "B / 2 (1 + 3)"}, "brackets around the whole divisor"),
        ({"time": "10 // 2"}, "`/` to divide"),
        ({"cost": "250 * V 0.6"}, "a power takes `^`"),
        ({"cost": "€250"}, '`currency = "€"`'),
        ({"time": "1 + b * B"}, "define it with `let b = ...`"),
        ({"cost": "EUR 1,200 * V"}, "put `EUR` after the whole of it"),
        ({"time": "6000 / 2k"}, "by 1e3, in brackets with that figure"),
        ({"vessel": "owned = 2 x 4000"}, "list the size of each unit"),
        ({"factor": "2 m3 t-1"}, "`/` for a power below 0"),
        ({"factor": "y[a, a]", "top": "let y = { a: 2 }"}, "put `]` here"),
        ({"time": "1 + B2"}, "define it"),
        ({"cost": "250 * Vr"}, "define it"),
        ({"vessel": "size = 2.. kL", "top": "let L = 9"}, "a unit follows"),
    ],
)
def test_each_reading_is_named(parts, words):
    assert words in hint(**parts)


def test_a_leading_zero_is_no_value_of_its_own():
    assert hint(vessel="size = [1,050, 2500]").startswith("write `1050` for thousands")


def test_a_service_level_in_percent():
    assert errors_of(tiny(), service_level=90)[0].hint.startswith("write `90 %` for that chance")


@pytest.mark.parametrize(
    ("word", "other"),
    [
        ("reactor2", "reactor1"),
        ("p10", "p1"),
        ("steel", "steel304"),
        ("Filter II", "Filter I"),
        ("cost_V", "cost_R"),
        ("costB", "costR"),
        ("product_c", "product_a"),
        ("paint.demand", "resin.demand"),
        ("minsize", "maxsize"),
        ("time_min", "time"),
    ],
)
def test_a_sibling_is_no_slip(word, other):
    assert suggest(word, [other]) == f"choose from {other}"


def test_slips_are_still_mended_and_ties_are_named():
    assert suggest("reactr2", ["reactor1", "reactor2"]) == "did you mean `reactor2`?"
    assert suggest("outofphase", ["in_phase", "out_of_phase"]) == "did you mean `out_of_phase`?"
    assert suggest("resins", ["resina", "resinb"]) == "did you mean `resina` or `resinb`?"


def test_a_yield_is_sent_to_the_factor():
    (error,) = errors_of(tiny(stage="yield = 85 %"))
    factor = error.hint.rpartition("factor = ")[2].rstrip("`")
    assert loads(tiny(factor=factor)).stages[0].vessels[0].factor == pytest.approx((6.4,))


NAMES = """let y = { a: 10 %, "API 7": 20 % }
product "API 7" { demand = 90 }
choose c = 1..4
law f(x) = 3 * x"""

OFFERS = [  # a key, its value with the slip in «», and the value that was meant
    # Numbers
    ("time", "«1 1/2» d", "36"),
    ("time", "2 * «1½» h", "3"),
    ("time", "«¾» d", "18"),
    ("time", "«1/2 d»", "12"),
    ("time", "2 h + «3 / 4 d» * 2", "38"),
    ("factor", "«1/2 m3/kg»", "500"),
    ("vessel", "size = 1/4..«1/2 m3»", "size = 250..500"),
    ("vessel", "size = 0.5..«2,5» m3", "size = 500..2500"),
    ("cost", "«50k» EUR * V", "50000 * V"),
    ("cost", "250 * V^«0,6»", "250 * V^0.6"),
    ("time", "«2-1/2 h»", "2.5"),
    ("time", "1 h + «2 + 1/2 d»", "61"),
    ("time", "3 * 2 + «1/2 d»", "18"),
    ("time", "«1 1⁄2» d", "36"),
    ("vessel", "size = «1 1/2»..3 m3", "size = 1500..3000"),
    ("vessel", "size = 1..«2 1/2» m3", "size = 1000..2500"),
    # Operators
    ("time", "2 + 3 «B^2»", "2 + 3 * B^2"),
    ("time", "3 «»(1 + 4)", "15"),
    ("time", "2 «x» 3 d", "144"),
    ("time", "1 h «» 30 min", "1.5"),
    ("top", "require c «=>» 2", "require c >= 2"),
    ("top", "require c «=<» 2", "require c <= 2"),
    ("top", "require c «<» 2", "require c <= 2"),
    ("top", "require c «=» 2", "require c == 2"),
    ("top", "«require s.v <= 5 m3 - c * 1 m3»", "require c + s.v / 1000 <= 5"),
    ("stage", "«out of phase» = 2", "out_of_phase = 2"),
    # Units
    ("factor", "2 «m3 / kg»", "2000"),
    ("factor", "2 m3« per »kg", "2000"),
    ("time", "1 + B / 2 «t / h»", "1 + B / 2000"),
    ("product", "price = 1500 «EUR / t»", "price = 1.5"),
    ("product", "price = 1500 «/ t»", "price = 1.5"),
    ("product", "demand_sd = 3 «tons»", "demand_sd = 3000"),
    ("product", "demand_sd = 3 «MT»", "demand_sd = 3000"),
    ("factor", "500 «ML»/kg", "0.5"),
    ("factor", "1000 «gal»/kg", "3785.411784"),
    ("vessel", "size = ..2 «litrs»", "size = ..2"),
    ("cost", "1.2 «mEUR» + V", "1200000 + V"),
    # Percentages
    ("time", "2 h «+ 10 %» + 1 h", "3.2"),
    ("time", "«2 h + 1 h - 10 %»", "2.7"),
    ("time", "20 h «+ y»", '{ a: 22, "API 7": 24 }'),
    ("time", "20 h «- y»", '{ a: 18, "API 7": 16 }'),
    ("cost", "«100 + 200 * V + 10 %»", "110 + 220 * V"),
    ("keys", "service_level = «95»", "service_level = 0.95"),
    ("keys", "capital_charge = «20»", "capital_charge = 0.2"),
    ("vessel", "fill = «30..85»", "fill = 0.3..0.85"),
    ("vessel", "fill = «0.3..85 %»", "fill = 0.3..0.85"),
    ("stage", "batch_cost = (0.4 EUR «+ 10 %») * B", "batch_cost = 0.44 * B"),
    ("time", '50 * «y("API 7")»', "10"),
    # Whole values
    ("vessel", "fill = «30-85 %»", "fill = 0.3..0.85"),
    ("vessel", "fill = «85..30 %»", "fill = 0.3..0.85"),
    ("vessel", "size = «1-5 m3»", "size = 1000..5000"),
    ("vessel", "size = «500 L – 6 m3»", "size = 500..6000"),
    ("vessel", "size = «5..1 m3»", "size = 1000..5000"),
    ("vessel", "size = 1 «to» 5 m3", "size = 1000..5000"),
    ("vessel", "size = 1«...»5 m3", "size = 1000..5000"),
    ("vessel", "size = «1, 2, 4 m3»", "size = [1000, 2000, 4000]"),
    ("vessel", "size = «630 L, 1 m3»", "size = [630, 1000]"),
    ("vessel", "size = «400,630,800,1000» hL", "size = [40000, 63000, 80000, 100000]"),
    ("vessel", "owned = «4,4» m3", "owned = 4000, 4000"),
    ("product", "batch = «[1, 2] t»", "batch = 1000..2000"),
    ("product", "changeover = 1; campaigns = «2.5»", "changeover = 1; campaigns = 2"),
    ("stage", "out_of_phase = «1-3»", "out_of_phase = 1..3"),
    ("stage", "out_of_phase = «[1, 2, 4]»", "out_of_phase = 1..4"),
]


def plant_with(key, value):
    parts = {"stage": "", "top": "", "keys": "", key: value}
    keys, parts["top"] = parts.pop("keys"), f"{NAMES}\nrequire c <= s.v\n{parts['top']}"
    return tiny(**parts).replace("1000 h", f"1000 h; currency = EUR; {keys}")


def offer(text, **settings):
    """The first text that the hint offers, of the first error or else of the only warning."""
    try:
        (found,) = loads(text, settings).warnings
    except PlantError as error:
        found = error.diagnostics[0]
    return re.findall("`(.*?)`", re.split("so for `.*?`", found.hint)[-1])[0]


def figures(text, **settings):
    plant = loads(text, settings)
    assert not plant.warnings
    rules = [(rule.relation, rule.sides) for rule in plant.requirements]
    return plant.products, plant.stages, plant.service_level, plant.capital_charge, rules


@pytest.mark.parametrize(("key", "written", "meant"), OFFERS)
def test_an_offer_in_the_place_of_the_slip_gives_what_was_meant(key, written, meant):
    before, slip, after = re.split("[«»]", written)
    mend = offer(plant_with(key, before + slip + after))
    assert figures(plant_with(key, before + mend + after)) == figures(plant_with(key, meant))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("key", "use", "old", "new", "meant"),
    [
        ("factor", "2 / x", "85 %", '{ a: 80, "API 7": 50 }', '{ a: 2.5, "API 7": 4 }'),
        ("factor", "2 / x", "85 %", "70 + 10", "2.5"),
        ("factor", "200 / x", "85", '{ a: 80, "API 7": 50 } %', '{ a: 2.5, "API 7": 4 }'),
        ("cost", "x * V", "50 %", "80", "0.8 * V"),
    ],
)
def test_a_percent_sign_is_offered_for_a_whole_setting(key, use, old, new, meant):
    text = plant_with(key, use) + f"let x = {old}"
    assert figures(text, x=offer(text, x=new)) == figures(plant_with(key, meant))


@pytest.mark.parametrize(
    ("written", "figure", "meant"),
    [
        ("25 %", "8", "2"),
        ("y", "20", '{ a: 2, "API 7": 4 }'),
        ("+10 %", "20", "22"),
        ("0.5 + 10 %", "0.5", "0.55"),
    ],
)
def test_a_percentage_alone_is_offered_as_a_factor(written, figure, meant):
    mend = offer(plant_with("time", written))
    assert figures(plant_with("time", f"{figure} {mend}")) == figures(plant_with("time", meant))


def test_a_name_is_offered_as_it_must_be_written():
    entry = offer(plant_with("factor", "{ a: 2 }")).replace("...", "3")
    assert loads(plant_with("factor", f"{{ a: 2, {entry} }}")).stages[0].vessels[0].factor == (2, 3)
    text = plant_with("time", '{ a: 2, "API 7": none }')
    text += "stage z { vessel w in L { cost = V; factor = 1 }\n time = 1 }"
    skipped = loads(text.replace("time = {", offer(text) + "; time = {"))
    assert skipped.stages[0].used_by == (True, False)


def test_a_law_is_offered_with_its_own_parameters():
    assert offer(plant_with("time", "f")) == "f(x)"


def test_no_requirement_is_offered_in_place_of_one_with_a_table():
    (error,) = errors_of(plant_with("top", "require c <= 40 * y - s.v"))
    assert error.hint == "rearrange it, and keep its tables; for a it is `c + s.v <= 4`"


@pytest.mark.parametrize(("money", "cost"), [("EUR", "9 kEUR * V"), ("€", "9 k€ * V")])
def test_the_currency_is_offered_as_the_plant_takes_it(money, cost):
    plant = loads(tiny(cost=cost).replace("1000 h", f"1000 h; {offer(tiny(cost=cost))}"))
    assert (plant.currency, plant.stages[0].vessels[0].cost) == (money, ((9000, 1),))


def test_a_curve_is_offered_a_plain_size():
    text = tiny(cost="9 * ln(V) * V / 1 m3", vessel="size = 9..5000").replace("t =", "t_curve =")
    curve = loads(text.replace("ln(V)", f"ln({offer(text)})")).stages[0].vessels[0].curve
    assert curve.formula.at(2000) == pytest.approx(18 * math.log(2000))


@pytest.mark.parametrize(
    ("cell", "time", "hours"),
    [("30 min", "@X@", 0.5), ("1,5 d", "@X@", 36), ("85%", "10 * @X@", 8.5), ("90s", "@X@", 0.025)],
)
def test_a_cell_is_offered_without_its_unit_and_the_plant_with_it(tmp_path, cell, time, hours):
    with pytest.raises(PlantError) as refusal:
        load_with(tmp_path, f"F;a;b\nX;{cell};{cell}", time=time)
    found = refusal.value.diagnostics[0].hint
    number, unit = re.match("write (.*) in the cell, and `(.*?)` after", found).groups()
    plant = load_with(tmp_path, f"F;a;b\nX;{number};{number}", time=f"{time} {unit}")
    assert (plant.stages[0].time[0][0].coefficient, plant.warnings) == (pytest.approx(hours), ())


@pytest.mark.parametrize(
    ("key", "unit", "written", "meant"),
    [
        ("time", "min", "@X@ h", "0.1"),
        ("time", "min", "2 * @X@ d + 1", "1.2"),
        ("time", "min", "(@X@ + 5) h", "5.1"),
        ("time", "%", "10 * @X@", "0.6"),
        ("factor", "m3/kg", "@X@ L/kg", "6000"),
        ("factor", "ML/kg", "@X@", "6e6"),
        ("factor", "m3 t-1", "@X@ m3/kg", "6"),
        ("demand", "t", "@X@ kg", "6000"),
        ("demand", "Mg", "@X@", "6000"),
    ],
)
def test_the_unit_of_a_sheet_is_offered_as_the_plant_takes_it(tmp_path, key, unit, written, meant):
    def read(value):
        return load_with(tmp_path, f"F,a,b\nX ({unit}),6,6", **{key: value})

    (warning,) = read(written).warnings
    new, *old = (x.replace("row(...)", "@X@") for x in re.findall("`(.*?)`", warning.hint))
    mended, wanted = read(written.replace(old[0] if old else "@X@", new)), read(meant)
    assert mended.warnings == ()
    for figure in (
        lambda plant: plant.products[0].demand,
        lambda plant: plant.stages[0].vessels[0].factor[0],
        lambda plant: plant.stages[0].time[0][0].coefficient,
    ):
        assert figure(mended) == pytest.approx(figure(wanted))


@pytest.mark.parametrize(
    ("written", "counts"),
    [("1..4", [1, 2, 3, 4]), ("..2", [1, 2]), ("2..", [2, 3, 4, 5]), ("[1, 2, 6]", [1, 2, 6])],
)
def test_a_range_of_campaigns_is_offered_as_a_sweep(written, counts):
    text = tiny(product=f"changeover = 1; campaigns = {written}")
    _, _, vary, *steps = shlex.split(offer(text))
    variations = read_variations(vary, int(steps[1]) if steps else None)
    plants = plants_at(loads(text.replace(written, "1")), variations)
    assert [plant.products[0].campaigns for plant in plants] == counts
