"""Files that releases wrote. Never regenerate them: every later version must open them."""

import json
import lzma
import pickle
import shutil
from pathlib import Path

import pytest
import stored_expressions
from sage.all import GF, QQ, SR, CyclotomicField, Frac, latex, load, tensor
from sage.version import version
from unfinished_runs import UNFINISHED

from sage_sparse_chebyshev import (
    CharacterSeriesRing,
    ChebyshevAlgebra,
    FirstKindInterpolation,
    HankelOperator,
    InvariantHankelOperator,
    LaurentInterpolation,
    LazyCharacterRing,
    SecondKindInterpolation,
)
from sage_sparse_chebyshev.calls._caller import Caller

STORED = Path(__file__).parent / "fixtures" / "1.0.0"
SECOND = STORED.parent / "1.1.0"
q, t = Frac(QQ["q,t"]).gens()


def objects():
    """What the pickle holds, built afresh."""
    C, V = ChebyshevAlgebra("A1xB2", QQ["q"], "average"), LazyCharacterRing("A3")
    T = ChebyshevAlgebra("A2").T()
    moments = {(k,): 2**k + 5 * 3**k for k in range(6)}
    invariant = {(k,): 3 * (2**k + QQ(2) ** -k) for k in range(4)}
    return {
        "algebra": C,
        "bases": [C.T(), C.U(), C.X()],
        "elements": [B.from_dict({(10**12, 0, 3): QQ["q"].gen()}) for B in C.realizations()],
        "support": T[2, 1].support_of_term(),
        "parents": [LaurentInterpolation(2, GF(1000003)), SecondKindInterpolation("E8")],
        "laurent": LaurentInterpolation(2)(lambda x, y: x**10**12 / y / 3),
        "first kind": FirstKindInterpolation("A2")(T[4, 1] / 2, terms=1, proof=True),
        "second kind": SecondKindInterpolation("G2", CyclotomicField(5))(lambda X, Y: X * Y),
        "hankel": HankelOperator(moments, 1, rank_bound=2),
        "invariant hankel": InvariantHankelOperator(invariant, "A1", rank_bound=1),
        "lazy ring": V,
        "lazy": (V[1, 0, 1] ** 2 - V[0, 9, 0].dual() / 2).schur_functor([2, 1]).adams_operator(2),
        "lazy powers": V[1, 0, 0].symmetric_power(5) + V[0, 1, 0].exterior_power(2),
        "branched": V[3, 0, 0].branch("C2", rule="symmetric"),
    }


@pytest.mark.skipif(version.startswith("9."), reason="Sage 9 cannot read the rings of Sage 10")
def test_pickles():
    stored, fresh = load(str(STORED / "objects.sobj")), objects()
    assert stored.keys() == fresh.keys()
    for name in fresh:
        assert stored[name] == fresh[name], name
    s = stored["first kind"]
    assert s.is_proved() and s.evaluation_count() > 0 and (0, 0) in s.sampled_weights()
    assert s.expansion() == ChebyshevAlgebra("A2").T()[4, 1] / 2
    assert sorted(stored["hankel"].decomposition()) == [(1, (2,)), (5, (3,))]
    assert stored["branched"].decompose().to_dict() == {(3, 0): 1}


@pytest.mark.skipif(version.startswith("9."), reason="Sage 9 cannot read the rings of Sage 10")
def test_pickles_of_pictures_and_of_a_boxs_arguments(tmp_path):
    stored = pickle.loads((STORED / "byproducts.pickle").read_bytes())
    assert 3 * (QQ(1) / 3 * stored["residue"]) == stored["residue"] != 0
    assert repr(stored["surface"][0]) == "Coloured mesh of 9 triangles"
    for name in "surface", "blocks":
        stored[name].save(str(tmp_path / f"{name}.png"))
        assert (tmp_path / f"{name}.png").stat().st_size > 1000


RUNS = {
    "modular": (
        FirstKindInterpolation("A2"),
        lambda X, Y: X * Y / 7 + 10**30 * X,
        {(0, 0): QQ(2) / 7, (1, 1): QQ(4) / 7, (1, 0): 10**30},
    ),
    "parameters": (
        LaurentInterpolation(2, q.parent()),
        lambda x, y: QQ(1) / 3 * x + y**-2 / (1 - q * t),
        {(1, 0): QQ(1) / 3, (0, -2): 1 / (1 - q * t)},
    ),
    "exact": (SecondKindInterpolation("A1"), lambda X: SR(X) ** 2, {(0,): 1, (2,): 1}),
}


@pytest.mark.parametrize("name", RUNS)
def test_checkpoints(name, tmp_path):
    I, box, expected = RUNS[name]
    s = I(box, checkpoint=shutil.copy(STORED / f"{name}.jsonl", tmp_path))
    assert s.to_dict() == expected and s.evaluation_count() == 1


@pytest.mark.parametrize(("name", "done", "whole"), [("line", 330, 668), ("dense", 100, 124)])
def test_an_unfinished_run_in_format_1_goes_on_along_its_route(name, done, whole, tmp_path):
    I = SecondKindInterpolation("A2")
    U = I.algebra().U()
    F = U.from_dict({(k, k): k + 1 for k in range(30)}) if name == "line" else (U[1, 0] + 1) ** 9
    path = shutil.copy(STORED / f"{name}-unfinished.jsonl", tmp_path)
    s = I(lambda X, Y: F(X, Y), checkpoint=path)
    # Version 1.0.0 took ``whole`` calls for all of it.
    assert s == F and s.evaluation_count() == whole - done + 1
    assert '"version": 1' in Path(path).read_text().splitlines()[0]


def objects_of_the_second_release():
    V, U = LazyCharacterRing("SU(3)xU(1)", QQ["q"]), ChebyshevAlgebra("GL(3)").U()
    S = CharacterSeriesRing("SU(2)")
    adjoint = LazyCharacterRing("D5")[0, 1, 0, 0, 0]
    return {
        "parents": [V, U, S, FirstKindInterpolation("GL(2)xB2")],
        "element": U[1, 2, -1] ** 2,
        "outer": tensor([U[1, 0, 0], U[0, 0, 1]]),
        "graded": (QQ["q"].gen() * V[1, 0, 1] + V[0, 1, -1]).symmetric_power(2).dual(),
        "levi": adjoint.branch("SU(5)xU(1)", rule="levi"),
        "interpolant": SecondKindInterpolation("GL(3)")(U[1, 2, -1], route="grid"),
        "series": (S.gen() * S.character_ring()[2]).plethystic_exponential().invariants(),
    }


@pytest.mark.skipif(version.startswith("9."), reason="Sage 9 cannot read the rings of Sage 10")
def test_pickles_of_the_second_release():
    stored, fresh = load(str(SECOND / "objects.sobj")), objects_of_the_second_release()
    assert stored.keys() == fresh.keys()
    for name in fresh.keys() - {"series"}:
        assert stored[name] == fresh[name], name
    assert stored["interpolant"].route() == "grid"
    assert stored["series"].degree(7).list() == [1, 0, 1, 0, 1, 0, 1]


def run_in_format_2(route, path):
    box = lambda a, b: (a + 1) * (b + 10**30) * a  # noqa: E731
    return SecondKindInterpolation("A2")(
        box, coordinates="characters", route=route, checkpoint=path
    )


@pytest.mark.parametrize("route", ["auto", "grid", "solve", "slices"])
def test_checkpoints_in_format_2(route, tmp_path):
    s = run_in_format_2(route, shutil.copy(SECOND / f"{route}.jsonl", tmp_path))
    U = ChebyshevAlgebra("A2").U()
    assert s == (U[1, 0] + 1) * (U[0, 1] + 10**30) * U[1, 0] and s.evaluation_count() == 1


@pytest.mark.parametrize("ending", [b"\r", b"\r\n"])
def test_a_checkpoint_with_other_line_ends(ending, tmp_path):
    text = (SECOND / "auto.jsonl").read_bytes().replace(b"\n", ending)
    (path := tmp_path / "values").write_bytes(text)
    assert run_in_format_2("auto", path).evaluation_count() == 1
    assert path.read_bytes() == text


@pytest.mark.parametrize("name", UNFINISHED)
def test_an_unfinished_run_in_format_2_loses_no_call(name, tmp_path, monkeypatch):
    run, whole = UNFINISHED[name]
    text = lzma.decompress((SECOND / f"{name}-unfinished.jsonl.xz").read_bytes())
    (path := tmp_path / "values").write_bytes(text)
    expected, asked, real = run(), set(), Caller.__call__
    monkeypatch.setattr(
        Caller, "__call__", lambda c, x, *rest: asked.update(x) or real(c, x, *rest)
    )
    assert run(checkpoint=path) == expected and path.read_bytes().startswith(text)
    held = [tuple(map(int, json.loads(line)["point"])) for line in text.splitlines()[1:]]
    assert {request.arguments for request in asked}.issuperset(held)
    assert whole is None or path.read_text().count("\n") - 1 == whole


@pytest.mark.skipif(version.startswith("9."), reason="Sage 9 cannot read the rings of Sage 10")
def test_every_operation_of_the_second_release():
    """The file holds each expression with its text, its LaTeX and its terms in that release."""
    characters, series, (form, view, residue) = load(str(SECOND / "operations.sobj"))
    for (e, *shown, terms), fresh in zip(characters, stored_expressions.characters(), strict=True):
        assert [repr(e), str(latex(e))] == shown == [repr(fresh), str(latex(fresh))]
        assert e == fresh and e.decompose().to_dict() == terms
    for (f, *shown, terms), fresh in zip(series, stored_expressions.series(), strict=True):
        assert [repr(f), str(latex(f))] == shown == [repr(fresh), str(latex(fresh))]
        assert [F.to_dict() for F in f.decompose(5).list()] == terms
        assert f.decompose(5) == fresh.decompose(5)
    assert (form, view) == stored_expressions.others()[:2] and form.checked_order() == 8
    assert 3 * (QQ(1) / 3 * residue) == residue != 0


def test_the_public_modules_of_the_second_release():
    from sage_sparse_chebyshev.characters.schur import character_expansion, schur_expansion

    assert str(schur_expansion(lambda x, y: x * y, 2)) == "s[1, 1]"
    assert character_expansion(lambda x: x + 1 / x, "Sp(2)") == {(1,): 1}
