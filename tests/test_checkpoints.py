"""Runs that are interrupted and go on, and the progress bar."""

import errno
import io
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from boxes import Counted, element_box, random_terms
from sage.all import QQ, CyclotomicField, Frac

from sage_sparse_chebyshev import (
    FirstKindInterpolation,
    InterpolationError,
    LaurentInterpolation,
    SecondKindInterpolation,
)

A2 = FirstKindInterpolation("A2")
F = A2.algebra().T().from_dict(random_terms(2, 6, 9))
BOX = element_box(F)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "values.jsonl"


def interrupt(I, box, calls, **options):
    counted = Counted(box)

    def impatient(*point):
        if len(counted.calls) == calls:
            raise KeyboardInterrupt
        return counted(*point)

    with pytest.raises(KeyboardInterrupt):
        I(impatient, **options)
    return counted.calls


@pytest.mark.parametrize("calls", [0, 1, 2, 11, 25])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"algorithm": "exact"},
        {"terms": 6, "proof": True},
        {"terms": 6, "algorithm": "hubert-singer"},
    ],
    ids=str,
)
def test_an_interrupted_run_repeats_one_call(path, options, calls):
    interrupt(A2, BOX, calls, checkpoint=path, seed=1, **options)
    resumed = A2(BOX, checkpoint=path, seed=1, **options)
    assert resumed == F
    whole = A2(BOX, seed=1, **options).evaluation_count()
    assert resumed.evaluation_count() == whole - calls + bool(calls)
    assert A2(BOX, checkpoint=path, seed=1, **options).evaluation_count() == 1


def test_the_file_remembers_a_seed_that_was_not_given(path):
    before = interrupt(A2, BOX, 20, checkpoint=str(path))
    after = Counted(BOX)
    assert A2(after, checkpoint=str(path)) == F
    assert len({str(point) for point in before} & {str(point) for point in after.calls}) == 1


@pytest.mark.parametrize(
    "c",
    [
        QQ(1) / 3,
        QQ(7) ** 9000,
        QQ["q"].gen(),
        CyclotomicField(5).gen(),
        1 / (1 - Frac(QQ["q,t"]).gen()),
    ],
    ids=["third", "long", "q", "zeta", "fraction"],
)
def test_values_of_every_ring_are_kept(path, c):
    I, options = LaurentInterpolation(1, c.parent()), {"checkpoint": path}
    first = I(lambda x: c * x + 1, **options)
    second = I(lambda x: c * x + 1, **options)
    assert first.to_dict() == second.to_dict() == {(1,): c, (0,): 1}
    assert second.evaluation_count() == 1


def test_boxes_that_agree_at_the_first_published_point_are_told_apart(path):
    options = {"terms": 1, "algorithm": "hubert-singer", "checkpoint": path}
    A2(lambda X, Y: X, **options)
    with pytest.raises(ValueError, match="another box"):
        A2(lambda X, Y: Y, **options)


@pytest.mark.parametrize("faulty", [lambda x: x.typo, lambda x: 1 / (x - x)])
def test_the_failures_of_a_faulty_box_do_not_bind_the_mended_one(path, faulty):
    I = LaurentInterpolation(1)
    with pytest.raises((AttributeError, InterpolationError)):
        I(faulty, checkpoint=path)
    assert I(lambda x: x**10**12, checkpoint=path).to_dict() == {(10**12,): 1}
    assert I(lambda x: x**10**12, checkpoint=path).evaluation_count() == 1


def test_a_bound_that_was_too_low_can_be_raised(path):
    with pytest.raises(InterpolationError):
        A2(BOX, terms=4, checkpoint=path, seed=1)
    resumed = A2(BOX, checkpoint=path, seed=1)
    assert resumed == F and resumed.evaluation_count() < A2(BOX, seed=1).evaluation_count() - 10


@pytest.mark.parametrize("cut", [1, 9, None])
def test_a_torn_last_line_is_dropped(path, cut):
    A2(BOX, checkpoint=path, seed=1)
    whole = path.read_bytes()
    path.write_bytes(whole[:-cut] if cut else whole[:50])
    assert A2(BOX, checkpoint=path, seed=1) == F
    assert path.read_bytes() == whole


@pytest.mark.parametrize(
    ("I", "box", "options", "cause"),
    [
        (A2, lambda X, Y: F(X, Y) + 1, {}, "another box"),
        (A2, BOX, {"seed": 2}, "seed"),
        (A2, BOX, {"algorithm": "exact"}, "algorithm"),
        (A2, BOX, {"coordinates": "characters"}, "coordinates"),
        (FirstKindInterpolation("B2"), BOX, {}, "cartan_matrix"),
        (FirstKindInterpolation("A2", QQ["q"]), BOX, {}, "base_ring"),
        (FirstKindInterpolation("A2", normalization="orbit"), BOX, {}, "normalization"),
        (SecondKindInterpolation("A2"), BOX, {}, "kind"),
    ],
)
def test_another_run_is_refused_and_the_file_kept(path, I, box, options, cause):
    interrupt(A2, BOX, 12, checkpoint=path, seed=1)
    path.write_bytes(torn := path.read_bytes()[:-5])
    with pytest.raises(ValueError, match=cause):
        I(box, checkpoint=path, **options)
    assert path.read_bytes() == torn
    assert A2(BOX, checkpoint=path) == F


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text.replace('"version": 3', '"version": 4'), "newer format 4"),
        (lambda text: text.replace('"version": 3', '"version": Infinity'), "first line"),
        (lambda text: text.replace('"box_call": ', '"box_call": -'), "first line"),
        (lambda text: text.replace('"seed": ', '"seed": -Infinity, "old": '), "first line"),
        (lambda text: text.replace("[[[], ", "[[[Infinity], ", 1), "line 2"),
        (lambda text: text.replace("[[[], ", "[[[0.5], ", 1), "line 2"),
        (lambda text: text.replace('"point": [', '"point": [Infinity, ', 1), "line 2"),
        (lambda text: text.replace("\n", "\n\n[]\n", 1), "line 3"),
        (lambda text: "my thesis", "not a checkpoint"),
        (lambda text: "{}\n" + text, "not a checkpoint"),
        (lambda text: text.replace('"settings"', '"other"'), "first line"),
        (lambda text: text.replace('"point": ["', '"point": ["2**', 1), "line 2"),
        (lambda text: text.replace("\n", "\n[]\n", 1), "line 2"),
    ],
)
def test_a_file_that_cannot_be_read_is_kept(path, damage, cause):
    A2(BOX, checkpoint=path)
    path.write_text(text := damage(path.read_text()))
    with pytest.raises(ValueError, match=cause):
        A2(BOX, checkpoint=path)
    assert path.read_text() == text


def test_a_wrong_value_in_the_file_gives_no_wrong_answer(path):
    A2(BOX, checkpoint=path)
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    lines[5]["value"] = [[[], "1"]]
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    with pytest.raises(InterpolationError):
        A2(BOX, checkpoint=path, terms=6)


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: b"\xef\xbb\xbf" + text,
        lambda text: b"\n" + text + b"\n \n",
        lambda text: text.replace(b"\n", b"\r\n\r\n"),
    ],
)
def test_a_file_that_went_through_an_editor(path, edit):
    interrupt(A2, BOX, 12, checkpoint=path, seed=1)
    path.write_bytes(edited := edit(path.read_bytes()))
    resumed = A2(BOX, checkpoint=path)
    assert resumed == F and resumed.evaluation_count() == A2(BOX, seed=1).evaluation_count() - 11
    assert path.read_bytes().startswith(edited) and A2(BOX, checkpoint=path).evaluation_count() == 1


def test_a_path_in_the_home_folder(path, monkeypatch):
    monkeypatch.setenv("HOME", str(path.parent))
    A2(BOX, checkpoint=f"~/{path.name}")
    for name in (path, Path("~") / path.name):
        assert A2(BOX, checkpoint=name).evaluation_count() == 1


def test_the_last_value_is_synced(path, monkeypatch):
    sizes = []
    monkeypatch.setattr("os.fsync", lambda descriptor: sizes.append(os.fstat(descriptor).st_size))
    interrupt(A2, BOX, 12, checkpoint=path)
    assert sizes[-1] == path.stat().st_size


def test_a_file_system_without_locks_or_syncing(path, monkeypatch):
    def unsupported(*arguments):
        raise OSError(errno.ENOTSUP, os.strerror(errno.ENOTSUP))

    monkeypatch.setattr("fcntl.flock", unsupported)
    monkeypatch.setattr("os.fsync", unsupported)
    with pytest.warns(UserWarning, match="cannot be locked"):
        assert A2(BOX, checkpoint=path) == F
        assert A2(BOX, checkpoint=path).evaluation_count() == 1


KILLED = """
import sys, time
from concurrent.futures import ProcessPoolExecutor
from sage_sparse_chebyshev import FirstKindInterpolation
I = FirstKindInterpolation("A2")
F = I.algebra().T().from_dict({terms})
def slow(X, Y):
    time.sleep(0.2)
    return F(X, Y)
I(slow, checkpoint=sys.argv[1], seed=1, executor=ProcessPoolExecutor(2))
"""


def test_a_run_that_is_killed(path):
    script = KILLED.format(terms=F.to_dict())
    root = Path(__file__).parent.parent
    run = subprocess.Popen(
        [sys.executable, "-c", script, str(path)], cwd=root, start_new_session=True
    )
    try:
        while not path.exists() or path.read_text().count("\n") < 8:
            assert run.poll() is None
            time.sleep(0.02)
        with pytest.raises(ValueError, match="in use by another run"):
            A2(BOX, checkpoint=path, seed=1)
        run.send_signal(signal.SIGKILL)
        run.wait()
        # Its workers are still alive, and must not hold the lock.
        finished = path.read_text().count("\n") - 1
        resumed = A2(BOX, checkpoint=path, seed=1)
    finally:
        os.killpg(run.pid, signal.SIGKILL)
    assert resumed == F
    assert resumed.evaluation_count() == A2(BOX, seed=1).evaluation_count() - finished + 1 > 1


def test_a_file_in_use_in_this_process(path):
    with pytest.raises(ValueError, match="in use by another run"):
        A2(lambda X, Y: A2(BOX, checkpoint=path), checkpoint=path, algorithm="exact")
    assert A2(BOX, checkpoint=path) == F


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "progress", "seconds_per_call", "shown"),
    [
        (io.StringIO, True, 0, True),
        (io.StringIO, None, 1, False),
        (Terminal, None, 0, False),
        (Terminal, None, 1, True),
        (Terminal, False, 1, False),
    ],
)
def test_when_the_progress_bar_appears(monkeypatch, stream, progress, seconds_per_call, shown):
    box = Counted(BOX)
    monkeypatch.setattr("sys.stderr", stream())
    monkeypatch.setattr("time.monotonic", lambda: len(box.calls) * seconds_per_call)
    s = A2(box, progress=progress)
    text = sys.stderr.getvalue()
    assert (" calls" in text) == shown
    if progress:
        assert f"{s.evaluation_count()} calls" in text and "6 terms" in text


def test_a_bar_starts_no_thread_and_leaves_the_start_method_open():
    session = """
import multiprocessing, threading, tqdm
from sage_sparse_chebyshev import LaurentInterpolation
tqdm.tqdm.monitor_interval = 0.001
threads, method = threading.enumerate(), multiprocessing.get_start_method(allow_none=True)
LaurentInterpolation(1)(lambda x: x, progress=True)
assert threading.enumerate() == threads and tqdm.tqdm.monitor_interval == 0.001
assert method is None
multiprocessing.set_start_method("spawn")
"""
    run = subprocess.run([sys.executable, "-c", session], capture_output=True, text=True)
    assert run.returncode == 0 and " calls" in run.stderr, run.stderr
