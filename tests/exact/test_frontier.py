import math

from mbpd_dsl.exact.bounder import Node
from mbpd_dsl.exact.frontier import Frontier


def frontier_of(*bounds):
    return Frontier([Node(bound, None, None) for bound in bounds])


def taken(frontier):
    return [node.bound for node in iter(frontier.pop, None)]


def test_the_last_pass_also_takes_what_a_better_design_has_made_stale():
    frontier = frontier_of(1.2, 0.999, 1.1, 0.998)
    frontier.start_pass(100, math.inf, cutoff=1.0)
    assert taken(frontier) == [0.998, 0.999, 1.1, 1.2]
    assert not frontier


def test_an_early_pass_leaves_the_high_nodes_for_later():
    frontier = frontier_of(0.9, 0.5, 0.501)
    frontier.start_pass(100, math.inf, cutoff=1.0)
    assert taken(frontier) == [0.5, 0.501]
    assert frontier.bound == 0.9


def test_less_time_makes_a_shorter_pass():
    ample, short = frontier_of(0.5, 0.501), frontier_of(0.5, 0.501)
    ample.start_pass(100, math.inf, cutoff=1.0)
    short.start_pass(100, 10, cutoff=1.0)
    assert 0.5 < short.threshold < ample.threshold


def test_a_lent_node_still_holds_the_bound_down():
    frontier = frontier_of(0.5, 0.501)
    frontier.start_pass(100, math.inf, cutoff=1.0)
    frontier.lent["worker"] = frontier.spare()
    assert taken(frontier) == [0.501]
    assert frontier
    assert frontier.bound == 0.5
