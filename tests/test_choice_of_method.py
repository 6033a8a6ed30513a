"""How ``decompose`` chooses between the Brauer--Klimyk rule and interpolation."""

import time

import pytest

from sage_sparse_chebyshev import LazyCharacterRing, LimitError, limits
from sage_sparse_chebyshev.characters import _decomposition
from sage_sparse_chebyshev.weights import _expansions


@pytest.fixture
def offers(monkeypatch):
    """List the nodes that are offered to interpolation, each with its steps and its success."""
    made, real = [], _decomposition.interpolated

    def interpolated(node, keywords, steps=float("inf")):
        made.append([node, steps, False])
        terms = real(node, keywords, steps)
        made[-1][2] = True
        return terms

    monkeypatch.setattr(_decomposition, "interpolated", interpolated)
    return made


def q_system(m):
    """Return a difference in A2 that equals the irreducible character of (0, m)."""
    V = LazyCharacterRing("A2")
    return V[m, 0] ** 2 - V[m + 1, 0] * V[m - 1, 0]


def test_a_small_factor_is_not_interpolated(offers):
    V, m = LazyCharacterRing("A2"), 10**9
    expected = {(m + 1, m): 1, (m - 1, m + 1): 1, (m, m - 1): 1}
    assert (V[m, m] * V[1, 0]).decompose().to_dict() == expected
    assert not offers


def test_a_long_answer_is_left_to_the_rule(offers):
    e = LazyCharacterRing("A1")[3000] ** 2
    assert e.decompose(max_terms=1000).to_dict() == {(2 * k,): 1 for k in range(3001)}
    assert not offers


def test_one_expression_mixes_the_methods(offers):
    V, m = LazyCharacterRing("A2"), 10**6
    short = q_system(m)
    found = (short * V[20, 20]).decompose(max_terms=10)
    assert found == (V[0, m] * V[20, 20]).decompose("klimyk")
    assert len(found) == 21**2
    assert [(node, won) for node, _, won in offers] == [(short._node, True)]


def test_a_short_answer_is_sought_before_work_that_would_fit(offers):
    e = q_system(5000)
    assert e.decompose().to_dict() == {(0, 5000): 1}
    node, steps, won = offers[-1]
    assert (node, won) == (e._node, True)
    assert steps < float("inf")


@pytest.mark.parametrize("keyword", ["terms", "checkpoint"])
def test_keywords_about_the_whole_answer_reach_no_part(offers, tmp_path, keyword):
    V, m = LazyCharacterRing("A2"), 10**6
    e = q_system(m) * V[0, 1]
    keywords = {keyword: {"terms": 2, "checkpoint": tmp_path / "values"}[keyword]}
    assert e.decompose(**keywords).to_dict() == {(0, m + 1): 1, (1, m - 1): 1}
    assert {node for node, _, _ in offers} == {e._node}


def test_a_route_implies_interpolation(offers):
    V = LazyCharacterRing("A1")
    assert (V[1] ** 2).decompose(route="hankel").to_dict() == {(0,): 1, (2,): 1}
    assert len(offers) == 1


def test_a_dense_product_goes_to_the_grid(offers):
    V = LazyCharacterRing("B7")
    found = (V[(1,) * 7] ** 2).decompose().to_dict()
    assert [offer[1:] for offer in offers if offer[2]] == [[float("inf"), True]]
    assert sum(c * V._datum.dimension(w) for w, c in found.items()) == 4**49


def test_a_thin_difference_is_found_at_the_first_offer(offers):
    V = LazyCharacterRing("A4")
    found = (V[0, 60, 0, 0] ** 2 - V[0, 61, 0, 0] * V[0, 59, 0, 0]).decompose(seed=1)
    assert found == (V[60, 0, 0, 0] * V[0, 0, 60, 0]).decompose("klimyk")
    assert [won for _, _, won in offers] == [True]


def test_a_deep_nest_is_not_weighed_at_every_level(monkeypatch):
    weighed, real = [], _decomposition.grid_steps
    monkeypatch.setattr(_decomposition, "grid_steps", lambda x: weighed.append(1) or real(x))
    nest = LazyCharacterRing("A1")[1]
    for _ in range(1500):
        nest = (nest + 1).dual()
    assert nest.decompose().to_dict() == {(0,): 1500, (1,): 1}
    assert len(weighed) < 30


def test_the_clock_plays_no_part(offers, monkeypatch):
    def steps():
        offers.clear()
        q_system(5000).decompose(seed=1)
        return [offer[1:] for offer in offers]

    first, real = steps(), time.perf_counter
    for clock in ("perf_counter", "monotonic", "process_time"):
        monkeypatch.setattr(time, clock, lambda: 1000 * real())
    assert steps() == first != []


def test_the_rule_does_not_begin_a_sum_that_it_cannot_finish(monkeypatch):
    V = LazyCharacterRing("A4")
    products = [V[0, 20, 0, 0] * V[0, 21 + k, 0, 0] for k in range(40)]
    with limits(work=10**7 if _expansions.prices(V._datum).pair > 50 else 10**6):
        assert products[-1].decompose("klimyk")
        monkeypatch.setattr(_expansions, "product", None)
        with pytest.raises(LimitError, match=r"limits\.work"):
            sum(products).decompose("klimyk")


@pytest.mark.parametrize("operation", ["__pow__", "symmetric_power"])
def test_the_rule_sees_early_that_a_power_is_out_of_reach(monkeypatch, operation):
    degrees, real = [], _expansions.sum_of_products
    monkeypatch.setattr(_expansions, "sum_of_products", lambda *x: degrees.append(1) or real(*x))
    with pytest.raises(LimitError, match=r"limits\.work"):
        getattr(LazyCharacterRing("B4")[1, 0, 0, 1], operation)(150).decompose("klimyk")
    assert len(degrees) < 15
