"""Single coefficients at any size, and the sums over vertices behind them."""

import math
from collections import Counter
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import pairwise, product

import lrcalc
import pytest
from hypothesis import given
from hypothesis import strategies as st
from interrupts import interrupt
from sage.all import (
    GF,
    QQ,
    CartanType,
    Partitions,
    SymmetricFunctions,
    WeylCharacterRing,
    branching_rule,
    matrix,
    q_binomial,
)

from sage_sparse_chebyshev import (
    ChebyshevAlgebra,
    LazyCharacterRing,
    LimitError,
    kronecker_coefficient,
    limits,
    plethysm_coefficient,
)
from sage_sparse_chebyshev._costs import Budget, Resumable
from sage_sparse_chebyshev.arithmetic import _compiled
from sage_sparse_chebyshev.strategies import _planner
from sage_sparse_chebyshev.strategies._kronecker import ClassSum
from sage_sparse_chebyshev.strategies._questions import Multiplicity, WeightMultiplicity
from sage_sparse_chebyshev.vertices import _cones, _values
from sage_sparse_chebyshev.vertices._cones import Cone, Group, sorted_powers
from sage_sparse_chebyshev.vertices._constant_term import constant_term
from sage_sparse_chebyshev.weights._root_datum import torus_datum

N = 10**12
s = SymmetricFunctions(QQ).s()
needs_kernel = pytest.mark.skipif(_compiled.kernel is None, reason="it takes long on Python")


@pytest.fixture
def only_vertices(monkeypatch):
    """Leave no other strategy for one number, and take Weyl's formula for every character."""
    rivals = (Multiplicity, WeightMultiplicity)
    kept = [
        kind
        for kind in _planner.STRATEGIES
        if kind.name == "vertices" or not (kind.question_type in rivals or kind is ClassSum)
    ]
    monkeypatch.setattr(_planner, "STRATEGIES", kept)
    monkeypatch.setattr(_cones, "_LISTED", 0)


def littlewood_richardson(n, left, right, outer, **keywords):
    V = LazyCharacterRing(f"GL({n})")
    e = V.from_partition(left) * V.from_partition(right)
    return e.multiplicity(V.from_partition(outer), **keywords)


def sages(group, weight):
    return WeylCharacterRing(group, style="coroots")(*weight)


def labels(weight):
    return tuple(int(weight.inner_product(x)) for x in weight.parent().simple_coroots())


def sages_constituents(character):
    return {labels(w): c for w, c in character.monomial_coefficients().items()}


def some(terms, count):
    """Choose among the keys evenly, from the lowest to the highest."""
    return sorted(terms, key=sum)[:: max(len(terms) // count, 1)]


# The sums themselves, against counting.


def solutions(columns, order):
    """Count the sums of columns, whose first coordinates are positive, below an order."""
    counts = Counter({(0,) * len(columns[0]): 1})
    for column in columns:
        for w, c in list(counts.items()):
            while (w := tuple(map(sum, zip(w, column, strict=True))))[0] < order:
                counts[w] += c
    return counts


def mean(cones, free):
    return Resumable(constant_term(cones, free, None)).finish(Budget())


def cone(shift, columns, free):
    group = Group(torus_datum(len(shift) - free), False)
    return Cone(tuple(shift), (), sorted_powers((w, -1) for w in columns), (group,))


def vectors(rank, reach, most):
    rest = [st.integers(-reach, reach)] * rank
    return st.lists(st.tuples(st.integers(1, 3), *rest), min_size=1, max_size=most)


@given(st.integers(0, 3).flatmap(lambda rank: vectors(rank, 3, 7)), st.randoms())
def test_counts_of_points(columns, random):
    counts = solutions(columns, 10)
    targets = random.choices(sorted(counts), k=3)
    targets.append(tuple(min(x + random.randint(-1, 1), 9) for x in targets[0]))
    scalars = Counter({w: random.choice([1, -2, 10**30]) for w in targets})
    padded = [(0, *w) for w in columns]
    cones = {cone((0, *(-x for x in w)), padded, 1): c for w, c in scalars.items()}
    expected = sum(c * counts[w] for w, c in scalars.items())
    assert mean(cones, 1).terms() == ({(0,): expected} if expected else {})


@given(st.sampled_from([(0, 1), (0, 2), (1, 1), (1, 2), (2, 1)]), st.data())
def test_generating_functions(sides, data):
    gradings, rank = sides
    columns = data.draw(vectors(gradings + rank, 2, 5))
    target, counts = data.draw(st.sampled_from(columns))[gradings + 1 :], solutions(columns, 12)
    moved = [(*w[1 : gradings + 1], w[0], *w[gradings + 1 :]) for w in columns]
    shift = (0,) * (gradings + 1) + tuple(-x for x in target)
    found = mean({cone(shift, moved, gradings + 1): 1}, gradings + 1).coefficients(12, Budget())
    assert {(n, *w): c for n, f in found.items() for w, c in f.items()} == {
        w[: gradings + 1]: c for w, c in counts.items() if w[gradings + 1 :] == target
    }


@needs_kernel
@given(vectors(2, 4, 7), st.booleans())
def test_the_kernel_agrees_with_python(columns, is_graded):
    target = [-N * sum(row) for row in zip(*columns, strict=True)]
    if is_graded:
        cones = {cone((0, 1, -1), [(1, w[1] // 2, w[2] // 2) for w in columns], 1): 1}
    else:
        cones = {cone((0, *target), [(0, *w) for w in columns], 1): 1}
    compiled = mean(cones, 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_compiled, "kernel", None)
        plain = mean(cones, 1)
    assert (compiled.above, compiled.below) == (plain.above, plain.below)
    assert is_graded or compiled.above


# Characters of a modest size, against Sage.

PAIRS = [
    ("A2", (5, 3), (4, 4)),
    ("B2", (3, 4), (2, 3)),
    ("G2", (2, 2), (3, 1)),
    ("A3", (2, 1, 2), (1, 2, 1)),
    ("C3", (1, 1, 1), (2, 0, 1)),
    ("A1xA2", (6, 2, 1), (3, 1, 3)),
    pytest.param("D4", (1, 1, 0, 1), (0, 1, 1, 1), marks=needs_kernel),
    pytest.param("B4", (1, 0, 1, 0), (0, 1, 0, 1), marks=needs_kernel),
    pytest.param("C4", (1, 0, 1, 0), (0, 1, 0, 1), marks=needs_kernel),
    pytest.param("F4", (1, 0, 0, 1), (0, 0, 1, 0), marks=needs_kernel),
    pytest.param("A5", (1, 0, 2, 0, 1), (0, 1, 1, 1, 0), marks=needs_kernel),
]


@pytest.mark.parametrize(("group", "left", "right"), PAIRS)
def test_products_and_weights(group, left, right, only_vertices):
    V, f = LazyCharacterRing(group), sages(group, left)
    expected = sages_constituents(f * sages(group, right))
    for w in [*some(expected, 4), (1,) * len(left)]:
        assert (V[left] * V[right]).multiplicity(w) == expected.get(w, 0)
    weights = {labels(w): c for w, c in f.weight_multiplicities().items()}
    for w in [*some(weights, 4), (1,) + (0,) * (len(left) - 1)]:
        assert V[left].weight_multiplicity(w) == weights.get(w, 0)


@pytest.mark.parametrize(
    ("group", "subgroup", "rule", "weight"),
    [
        ("B3", "G2", "miscellaneous", (2, 1, 2)),
        ("A3", "C2", "symmetric", (3, 2, 3)),
        ("A4", "A2xA1", "levi", (2, 1, 1, 2)),
        ("C3", "A2", "levi", (2, 1, 1)),
        ("G2", "A1", "i", (3, 2)),
        ("A5", "A2xA1", "tensor", (2, 1, 1, 0, 0)),
        ("B3", "B2", "levi", (2, 2, 2)),
    ],
)
def test_branchings(group, subgroup, rule, weight, only_vertices):
    target, rule = (
        WeylCharacterRing(subgroup, style="coroots"),
        branching_rule(group, subgroup, rule),
    )
    expected = sages_constituents(sages(group, weight).branch(target, rule=rule))
    for w in some(expected, 5):
        assert LazyCharacterRing(group)[weight].branch(rule=rule).multiplicity(w) == expected[w]


@pytest.mark.parametrize("image", [(1, 0, 0), (0, 1, 0), (1, 0, -1)])
def test_a_map_that_forgets_roots(image, only_vertices):
    expected = Counter()
    for w, c in sages("B3", (2, 1, 2)).weight_multiplicities().items():
        expected[(sum(map(math.prod, zip(labels(w), image, strict=True))),)] += c
    e = LazyCharacterRing("B3")[2, 1, 2].branch("U(1)", matrix(3, 1, image))
    assert {w: e.multiplicity(w) for w in expected} == expected


@pytest.mark.parametrize(
    ("outer", "inner"),
    [([4], [5]), ([8], [2]), ([2, 1], [4, 2]), ([5, 3], [2]), ([1, 1, 1], [5]), ([1] * 4, [3])],
)
def test_plethysms(outer, inner, only_vertices):
    expected = {tuple(x): c for x, c in s[outer](s[inner]) if len(x) <= 3}
    assert expected
    for shape in some(expected, 4):
        assert plethysm_coefficient(outer, inner, shape) == expected[shape]


@pytest.mark.parametrize("rows", [(2, 2, 2), (4, 2, 2), (3, 3, 2), (6, 3, 2), (3, 3, 3)])
def test_kronecker_coefficients(rows, only_vertices):
    if rows == (3, 3, 3) and _compiled.kernel is None:
        pytest.skip("it takes long on Python")
    a, b = (Partitions(13, length=k)[Partitions(13, length=k).cardinality() // 2] for k in rows[1:])
    count, c = max((count, c) for c, count in s[a].itensor(s[b]) if len(c) == rows[0])
    assert kronecker_coefficient(a, b, c) == count


def test_gradings_and_other_base_rings(only_vertices):
    q = QQ["q"].gen()
    for ring, scalar in [(q.parent(), q), (q.parent().fraction_field(), 1 / (1 - q)), (GF(7), 3)]:
        V = LazyCharacterRing("A2", ring)
        for e in [
            (scalar * V[3, 2] + V[1, 2]) ** 2,
            (scalar * V[1, 0] + V[0, 1]).symmetric_power(4),
        ]:
            found = e.multiplicity((1, 0)), e.weight_multiplicity((-1, 1))
            whole = e.decompose()
            assert found == (whole[1, 0], whole.weight_multiplicities().get((-1, 1), 0)) != (0, 0)
            assert whole.weight_multiplicity((-1, 1)) == found[1]


# Large weights, against published values and identities.


def test_published_coefficients():
    assert (
        littlewood_richardson(5, [180, 140, 60], [180, 180, 60, 40], [200, 180, 180, 160, 120])
        == 21
    )
    shapes = [935, 639, 283, 75, 48], [921, 683, 386, 136, 21], [1529, 1142, 743, 488, 225]
    assert littlewood_richardson(5, *shapes) == 1303088213330
    for ring in LazyCharacterRing("A3"), ChebyshevAlgebra("A3").U():
        assert ring[200, 200, 200].weight_multiplicity((0, 0, 0)) == 4060401
    assert plethysm_coefficient([4], [100], [300, 100]) == 234
    assert plethysm_coefficient([3], [1000], [2000, 1000]) == 167
    assert plethysm_coefficient([200], [3], [280, 200, 120]) == 156586
    assert kronecker_coefficient(*[[4096, 4096]] * 3) == 1


@needs_kernel
def test_the_kronecker_coefficient_of_baldoni_vergne_and_walter():
    shapes = ([10**5 * x for x in shape] for shape in ([4, 2, 1], [5, 1, 1], [3, 2, 2]))
    assert kronecker_coefficient(*shapes) == 1596403568763802677125206373630515086


def extrapolated(values, m):
    """Return the value at m of the polynomial through these at 0, 1, ..., with one to spare."""
    polynomial = QQ["m"].lagrange_polynomial(list(enumerate(values)))
    assert polynomial.degree() < len(values) - 1
    return polynomial(QQ(m))


@pytest.mark.parametrize("m", [N, 10**40])
def test_stretched_littlewood_richardson_coefficients(m):
    cases = [(4, [3, 2, 1], [3, 2, 1], [5, 4, 2, 1])]
    cases += [(6, [4, 3, 2, 1], [4, 3, 2, 1], [6, 5, 4, 3, 1, 1])] if _compiled.kernel else []
    for n, *shapes in cases:

        def times(k, shapes=shapes):
            return [[k * x for x in shape] for shape in shapes]

        values = [1, *(lrcalc.lrcoef(*times(k)[::-1]) for k in range(1, 10))]
        assert littlewood_richardson(n, *times(m)) == extrapolated(values, m) > m


def test_the_zero_weight_at_huge_weights():
    values = [sages("B2", (2 * k, 2 * k)).weight_multiplicities() for k in range(5)]
    zeros = [next(c for w, c in f.items() if not w) for f in values]
    assert LazyCharacterRing("B2")[2 * N, 2 * N].weight_multiplicity((0, 0)) == extrapolated(
        zeros, N
    )


@needs_kernel
@pytest.mark.parametrize("group", ["G2", "B3", "A4", "B4", "C4", "D4", "F4", "A5"])
def test_deep_in_the_chamber_a_product_shows_the_weights_of_a_factor(group):
    V, rank = LazyCharacterRing(group), CartanType(group).rank()
    top = tuple(12 * (10**9 + k) for k in range(rank))
    roots = V.cartan_type().cartan_matrix().columns()
    weight = tuple(10**7 * sum(column) for column in zip(*roots, strict=True))
    count = V[top].weight_multiplicity(weight)
    assert (V[top] * V[(N,) * rank]).multiplicity(tuple(N + x for x in weight)) == count
    assert 0 < count < V[top].degree() // 10**rank


def test_cayley_and_sylvester():
    for k, m in [(6, 60), (60, 6), (9, 25)]:
        counts = q_binomial(k + m, k).list()
        for low in k * m // 2, k * m // 3:
            assert (
                plethysm_coefficient([k], [m], [k * m - low, low]) == counts[low] - counts[low - 1]
            )


def test_hermite_reciprocity_at_huge_degrees():
    V = LazyCharacterRing("A1")
    count = V[N].symmetric_power(7).multiplicity((N,))
    assert count == V[7].symmetric_power(N).multiplicity((N,)) > N**4 // 10**6
    assert count == V[N + 6].exterior_power(7).multiplicity((N,))


def test_schur_functors_add_up_to_a_power():
    x = LazyCharacterRing("B2")[N, 2 * N]
    parts = [x.schur_functor(shape).multiplicity((N, 4)) for shape in ([3], [2, 1], [1, 1, 1])]
    assert parts[0] + 2 * parts[1] + parts[2] == (x**3).multiplicity((N, 4)) > N**5


def test_huge_branchings_interlace():
    def weight(parts):
        return tuple(a - b for a, b in pairwise(parts))

    e = LazyCharacterRing("B4")[(N,) * 3 + (2 * N,)].branch("D4", "extended")
    for first, expected in [(4 * N, 1), (3 * N, 1), (3 * N - 1, 0), (4 * N + 1, 0)]:
        parts = first, 2 * N + 5, N + 7, -N // 2
        assert e.multiplicity((*weight(parts), parts[2] + parts[3])) == expected


@needs_kernel
def test_huge_kronecker_coefficients():
    assert kronecker_coefficient(*[[2 * N, N]] * 3) == N // 2 + 1
    assert [kronecker_coefficient(*[[m, m]] * 3) for m in (N, N + 1)] == [1, 0]
    # Murnaghan's stability, in which the first rows alone are long.
    for tails in ([2, 1, 1, 1, 1], [3, 2], [4]), ([3, 2], [2, 2], [3, 1]):
        (a, b, c), large = ([[size - sum(x), *x] for x in tails] for size in (18, N))
        assert kronecker_coefficient(*large) == s[a].itensor(s[b]).coefficient(c) > 0


def test_inner_products_and_invariants():
    V = LazyCharacterRing("A2")
    square = V[N, N] ** 2
    assert square.inner_product(V[N, N]) == (V[N, N] ** 3).invariant_degree() == N + 1
    assert (V[N, 0] * V[N, 0]).inner_product(V[N, 0] ** 2) == N + 1
    for (a, b), (c, d) in product([((2, 1), (1, 1))], [((3, 0), (0, 2)), ((1, 0), (2, 2))]):
        expected = (sages("A2", a) * sages("A2", b)).inner_product(sages("A2", c) * sages("A2", d))
        assert (V[a] * V[b]).inner_product(V[c] * V[d]) == expected > 0


# Long sums.


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(_values, "_TASK_STEPS", 1)


def shared_sum(**keywords):
    return LazyCharacterRing("B3")[N, N, 2 * N].weight_multiplicity((0, 0, 0), **keywords)


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_shares_the_sum(kind, small_tasks):
    class Counting(kind):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    with Counting(2) as pool:
        assert shared_sum(executor=pool) == shared_sum()
        tasks = pool.tasks
        assert kronecker_coefficient(*[[2 * N, N]] * 3, executor=pool) == N // 2 + 1
        assert plethysm_coefficient([N], [2], [N, N], executor=pool) == 1
        assert 1 < tasks < pool.tasks - 1


def test_dask_shares_the_sum(small_tasks):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(**settings) as client:
        assert shared_sum(executor=client.get_executor()) == shared_sum()


def test_a_broken_executor_is_reported():
    class Broken(Executor):
        def submit(self, *_):
            raise BrokenExecutor("no worker is left")

    with pytest.raises(BrokenExecutor, match="no worker is left"):
        shared_sum(executor=Broken())


def test_progress_is_shown(capsys):
    assert shared_sum(progress=True) == shared_sum()
    assert "vertices: 100%" in capsys.readouterr().err


def test_a_long_sum_can_be_interrupted():
    e = LazyCharacterRing("B5")[(N,) * 5] ** 2
    with limits(work=10**15):
        interrupt(lambda: e.multiplicity((N,) * 5), 1)
    assert (LazyCharacterRing("A2")[N, N] ** 2).multiplicity((N, N)) == N + 1


def test_refusals():
    V = LazyCharacterRing("E7")
    with pytest.raises(LimitError, match="this weight multiplicity would take about"):
        V[(N,) * 7].weight_multiplicity((0,) * 7)
    with pytest.raises(LimitError, match="this multiplicity would take about"):
        (LazyCharacterRing("A2")[1, 0] ** N).multiplicity((1, 0))
    with pytest.raises(ValueError, match="7"):
        V.one().weight_multiplicity((0, 0))
    with pytest.raises(TypeError, match="executor must be"):
        V.one().invariant_degree(executor=2)
