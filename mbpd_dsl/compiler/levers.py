"""The search's aid for decisions: it turns genes into values, and moves those to meet the rules.

A *lever* is a decision that may move to meet a rule: a choice from a range, or a size that the rule
wants larger. Rules on choices alone are met first, and the others once there are units. A design
that still breaks one has a violation.
"""

from collections import Counter
from collections.abc import Sequence

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.choices import ChoiceCode
from mbpd_dsl.compiler.code import Block
from mbpd_dsl.compiler.requirements import Rule, value_of
from mbpd_dsl.model.decisions import Named
from mbpd_dsl.model.plant import Plant

_MOST_ROUNDS = 4


def decision_block(plant: Plant, choices: ChoiceCode, rules: Sequence[Rule]) -> Block:
    def lever(rule: Rule, named: Named, more: str) -> str:
        powers = python.joined(map(python.number, rule.powers[named]))
        return f"({rule.name}, {choices.rows[named]}, {powers}, {more})"

    # Choices in the fewest equations come first, so that meeting one seldom breaks another.
    equations = (rule.requirement for rule in rules if rule.requirement.relation == "==")
    tied = Counter(named for equation in equations for named in equation.names)
    order = sorted(plant.choices, key=lambda c: (tied[Named(c.name)], not c.for_each))
    ranged = [named for c in order if choices.ranges[named := Named(c.name)]]
    early, late, sizes = list[list[str]](), list[list[str]](), list[list[str]]()
    for rule in rules:
        if own := [named for named in rule.powers if named.is_size]:
            wanted = (named for named in own if min(rule.powers[named]) < 0)
            sizes.append([lever(rule, n, f"lambda units: {value_of(plant, n)}") for n in wanted])
        else:
            levers = late if any(named.stage for named in rule.powers) else early
            levers.append([lever(rule, n, choices.ranges[n]) for n in ranged if n in rule.powers])

    block, turns = choices.aids, max(map(len, sizes), default=0)
    note = "Each lever has its requirement, its gene, its power in each term, and its range."
    for name, levers in (("EARLY_LEVERS", early), ("LATE_LEVERS", late)):
        block.let(name, python.joined(each for own in levers for each in own), note=note)
    by_turn = (python.joined(own[k % len(own)] for own in sizes if own) for k in range(turns))
    note = "By turn: a requirement, the gene of a least size, its powers, and that size."
    block.let("SIZE_LEVERS", python.joined(by_turn), note=note)

    moves = ["move_choices(genes, None, EARLY_LEVERS)"] * min(sum(map(bool, early)), _MOST_ROUNDS)
    moves += ["move_choices(genes, units_of(genes), LATE_LEVERS)"] * any(late)
    chain = min(sum(map(bool, sizes)) + turns - 1, _MOST_ROUNDS)
    for k in range(chain):
        moves.append(f"raise_sizes(genes, units_of(genes), SIZE_LEVERS[{k % turns}])")
    if choices.steps:
        body = block.function("decide(genes)", "Turn the genes of the decisions into their values.")
        body.do("\n".join([*choices.steps, *moves]))
    return block
