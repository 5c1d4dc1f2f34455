"""The code of a tank: the ratio that it allows between batches, its least size and its cost."""

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.figures import NO_UNIT, Figures
from mbpd_dsl.compiler.items import ItemCode, investment
from mbpd_dsl.compiler.notes import source_lines
from mbpd_dsl.model.plant import Tank


class TankCode(ItemCode):
    """The tank after the stage `j`. `installed` is the code for 1 where it stands, and else 0.

    `entry` is its entry in the table of TANKS.
    """

    def __init__(self, figures: Figures, j: int, tank: Tank, installed: str) -> None:
        plant, block, self.installed = figures.plant, figures.block, installed
        super().__init__(figures, j, plant.stages[j], tank, lambda *own: "_".join(["tank", *own]))
        ratio, equipment = figures.function_name("ratio"), figures.function_name()
        holds = "np.add" if tank.holds == "sum" else "np.maximum"
        self.entry = f"{j}: Tank({holds}, {ratio}, {equipment})"

        origin = [*source_lines(plant, tank.line), "larger <= max_ratio**installed * smaller"]
        summary = "The least ratio of the smaller batch to the larger."
        least = f"1 / {figures.figure('max ratio', tank.max_ratio, NO_UNIT)}"
        body = block.function(f"{ratio}(genes)", summary, origin)
        body.returning(least if tank.required else f"({least}) ** {installed}")

        held = "(before + after)" if tank.holds == "sum" else "np.maximum(before, after)"
        summary, rule = "The least tank that holds the batches.", f"factor * {held} <= fill * V"
        body = block.function(f"{equipment}(genes, before, after)", summary, [rule])
        body.let("installed", installed)
        self.hold(body, held)
        self.choose(body, self.need, "installed")
        body.let("cost", investment([self], "installed"))
        parts = ["installed", self.size, "cost", self.room]
        if self.high:
            parts.append(body.let("excess", f"[installed * {self.over(self.high)}]"))
        parts += [f"supply={self.supply}"] * bool(self.owned)
        body.returning("Storage" + python.joined(parts, "()"))
