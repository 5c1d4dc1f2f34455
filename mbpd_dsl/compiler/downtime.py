"""The hours for which the plant stands still."""

from mbpd_dsl.model.plant import Plant, Product


def downtime(product: Product) -> dict[str, float]:
    """The hours that a product takes in the horizon beside its batches, by their constant's name.

    Every use of the hours in the evaluator follows from this list.
    """
    return {
        "CHANGEOVER_HOURS": product.changeover_hours,
    }


def total_downtime(plant: Plant) -> float:
    return sum(sum(downtime(product).values()) for product in plant.products)


def available_hours(plant: Plant) -> str:
    """The name of the constant that has the hours in which batches can be made."""
    return "AVAILABLE_HOURS" if total_downtime(plant) else "HORIZON"
