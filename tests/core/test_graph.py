import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fspm import Field, InputError, RuleError, rule
from fspm.core.graph import REMOVED, Graph, Node
from fspm.core.rules import run_passes


class Cell(Node):
    mass = Field("g", "Mass", stock=True)
    family = Field("", "Family", 0, inherited=True)

    def cost(self, factor):
        return factor * self.mass

    def doubled_cost(self):
        return self.cost(2)


class Spore(Cell):
    coat = Field("m", "Thickness", 0.5)

    def cost(self, factor):
        return 0.5 * super().cost(factor)


def chain(*kinds):
    graph = Graph(Cell)
    with graph.rewriting("test"):
        node = graph.create(kinds[0], 1).set(family=7)
        for kind in kinds[1:]:
            node = node.add(kind)
    graph.select(Cell).mass = np.arange(1, len(kinds) + 1)
    return graph


def apply(graph, *rules):
    run_passes(rules, graph, graph.select, None)


def test_one_method_serves_one_node_and_many():
    spores = chain(Spore, Spore).select(Spore)
    assert spores.cost(4).tolist() == [2, 4]
    assert spores[1].cost(4) == 4


def test_a_mixed_selection_runs_each_class_s_own_method():
    cells = chain(Cell, Spore, Cell).select(Cell)
    assert cells.doubled_cost().tolist() == [2, 2, 6]
    assert cells.cost(np.array([1, 10, 100])).tolist() == [1, 10, 300]
    assert [type(cell) for cell in cells] == [Cell, Spore, Cell]
    assert cells.where(cells.mass == 2).coat == 0.5


def test_handles_survive_growth_of_the_table():
    graph = chain(Cell)
    first = graph.select(Cell)[0]
    with graph.rewriting("test"):
        graph.create(Cell, 10_000)
    first.mass += 1
    assert graph.select(Cell).mass[0] == 2


def test_assignments_that_would_be_lost_are_refused():
    cells = chain(Cell, Cell).select(Cell)
    with pytest.raises(AttributeError, match="did you mean 'mass'"):
        cells.mas = 1
    with pytest.raises(TypeError, match="where"):
        cells.mass[0] = 5


def test_a_field_cannot_hide_another():
    with pytest.raises(TypeError, match="already defined"):
        type("Heavy", (Cell,), {"mass": Field("kg", "Mass")})


def test_a_replacement_takes_over_edges_stocks_and_inherited_fields():
    graph = chain(Cell, Cell, Cell)
    base, middle, top = graph.select(Cell)
    with graph.rewriting("test"):
        spore = middle.replace(Spore, coat=2)
    assert (spore.parent, top.parent) == (base, spore)
    assert (spore.mass, spore.family, spore.coat) == (2, 7, 2)
    assert (middle.attached, middle.mass) == (False, 0)


def test_an_insertion_takes_the_edge_to_the_parent():
    graph = chain(Cell)
    base = graph.select(Cell)[0]
    with graph.rewriting("test"):
        apex = base.branch(Spore)
    with graph.rewriting("test"):
        lower, upper = apex.insert(Cell), apex.insert(Cell)
    assert [lower.parent, upper.parent, apex.parent] == [base, lower, upper]
    assert [node.is_branch for node in (lower, upper, apex)] == [True, False, False]
    assert base.children() == lower.where(True)
    assert len(base.descendants(Cell)) == 3


def test_removal_takes_all_that_is_borne_and_keeps_its_stock():
    graph = chain(Cell, Spore, Cell)
    with graph.rewriting("test"):
        graph.select(Spore).remove()
    assert graph.select(Cell).mass.tolist() == [1]
    assert graph.select(Cell, state=REMOVED).mass.tolist() == [2, 3]


def test_a_pass_matches_before_it_rewrites():
    seen = []
    divide = rule(Cell, during="morphology")(lambda cells, step: cells.add(Cell))
    same_pass, next_pass = (
        rule(Cell, during=name)(lambda cells, step: seen.append(len(cells)))
        for name in ("morphology", "cutting")
    )
    apply(chain(Cell), next_pass, divide, same_pass)
    assert seen == [1, 2]


def test_two_rules_that_replace_one_node_are_named_and_nothing_is_rewritten():
    @rule(Cell, during="morphology")
    def encyst(cells, step):
        cells.replace(Spore)

    @rule(Cell, during="morphology")
    def renew(cells, step):
        cells[1].replace(Cell)

    graph = chain(Cell, Cell)
    with pytest.raises(RuleError, match="'encyst' and 'renew' both replace <Cell 1>"):
        apply(graph, encyst, renew)
    assert graph.select(Cell).mass.tolist() == [1, 2]
    assert not len(graph.select(Spore))


def test_rewriting_outside_a_rule_is_refused():
    with pytest.raises(RuleError, match="inside a rule"):
        chain(Cell).select(Cell).add(Cell)


def test_a_misspelt_pass_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'morphology'"):
        rule(Cell, during="morfology")


REWRITES = st.tuples(
    st.sampled_from(["add", "branch", "insert", "replace", "remove"]), st.integers(0)
)


@given(st.lists(st.lists(REWRITES, max_size=4, unique_by=lambda pair: pair[0]), max_size=8))
def test_any_rewrites_leave_a_forest_and_conserve_stock(passes):
    graph = chain(Cell, Cell, Cell, Cell)
    for rewrites in passes:
        nodes = graph.select(Cell)
        with graph.rewriting("test"):
            for name, place in rewrites if len(nodes) else ():
                getattr(nodes[place % len(nodes)], name)(*[Spore] * (name != "remove"))
    nodes, order = graph.select(Cell), graph.base_to_tip().tolist()
    assert nodes.mass.sum() + graph.select(Cell, state=REMOVED).mass.sum() == 10
    assert all(order.index(node.parent.id) <= order.index(node.id) for node in nodes)
    assert len(set(nodes.lineage)) == len(nodes)
