"""What the demand brings in. It bears on no design, so it is only a quantity."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    prices = {key: product.price or 0 for key, product in m.products.items()}
    price = m.parameter("price[i]: price of one kg", prices)
    m.quantity("revenue[i]: price of the whole demand", price * m.demand)
