"""What a design earns, where products have a price: revenue, profit and payback."""

from collections.abc import Iterator

from mbpd_dsl.analysis.economics import Economics
from mbpd_dsl.common.text import listed
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.render.table import Cell, Column, Table, money, show


def earnings(plant: Plant, found: Economics) -> Iterator[str]:
    """State the revenue, profit and payback, if there is a price and the demand is met."""
    if found.revenue is None or found.profit is None:
        return
    revenue, outcome = (money(each, plant.currency) for each in (found.revenue, abs(found.profit)))
    charged = "the whole investment" if plant.capital_charge == 1 else "the capital charge"
    charged += " and the running cost" * plant.has_running_cost
    text = (
        f"The revenue is {revenue} in one horizon. After {charged}, that is a "
        f"{'loss' if found.profit < 0 else 'profit'} of {outcome}."
    )
    if not found.investment:
        text += " There is no investment to pay back."
    elif found.payback is not None:
        horizons = show(float(f"{found.payback:.3g}"))
        text += f" The investment pays back in {horizons} horizon{'s' * (horizons != '1')}"
        text += f", before {'' if plant.has_running_cost else 'running costs, '}interest and tax."
    elif plant.has_running_cost:
        text += " The investment never pays back: the revenue does not pass the running cost."
    else:
        text += " The investment never pays back."
    yield text
    if found.unpriced:
        yield (
            f"There is no price for {listed(found.unpriced)}. The whole plant's cost still counts, "
            "so a price would only improve these figures."
        )


def revenue_table(plant: Plant, design: Design, found: Economics) -> Table:
    """Show what each product that has a price earns."""
    rows: list[list[Cell]] = []
    for product in plant.products:
        own, hours = found.products[product.name], design.products[product.name].hours
        if own.revenue is not None and own.profit is not None:
            sales = product.demand, product.price, own.revenue
            hourly = own.revenue / hours if hours else None
            rows.append([product.name, *sales, hourly, own.cost_per_kg, own.profit])
    titles = "Price per kg", "Revenue", "Revenue per hour", "Cost per kg", "Profit"
    sums = (Column(title, "money", plant.currency) for title in titles)
    note = "A product's profit is its revenue less its cost, in which the capital goes by hours."
    if cost := sum(found.products[name].cost for name in found.unpriced):
        note += f" The products with no price cost another {money(cost, plant.currency)}."
    return Table("Revenue by product", ["Product", Column("Demand", unit="kg"), *sums], rows, note)
