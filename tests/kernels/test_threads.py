import threading
from concurrent.futures import CancelledError
from contextlib import ExitStack

import numpy as np
import pytest

from gridwind_kernels import threads


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(threads.numba.config, "NUMBA_NUM_THREADS", 3)
    monkeypatch.setattr(threads, "cores", threads._Cores())


def test_idle_cores_help_and_results_keep_their_order():
    meeting = threading.Barrier(3, timeout=20)

    def square(number):
        meeting.wait()
        return number**2

    assert threads.side_by_side(square, range(6)) == [0, 1, 4, 9, 16, 25]
    assert threads.cores.idle == 2


def test_busy_cores_do_not_help():
    stop = threading.Event()
    with threads.own_core(stop), threads.own_core(stop), threads.own_core(stop):
        assert set(threads.side_by_side(lambda _: threading.get_ident(), range(50))) == {
            threading.get_ident()
        }
        stop.set()
        with pytest.raises(CancelledError):
            threads.side_by_side(print, range(2))


def test_a_core_that_falls_idle_joins_in():
    stop, meeting = threading.Event(), threading.Barrier(2, timeout=20)
    with threads.own_core(stop), threads.own_core(stop), ExitStack() as third:
        third.enter_context(threads.own_core(stop))

        def work(number):
            meeting.wait() if number else third.close()
            return threading.get_ident()

        assert len(set(threads.side_by_side(work, range(3)))) == 2


def test_a_fault_in_any_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        threads.side_by_side(lambda number: 1 / (number - 7), range(20))
    assert threads.cores.idle == 2


@pytest.mark.parametrize(("size", "blocks"), [(10, 1), (10**7, 3)])
def test_blocks_cover_their_range_once(size, blocks):
    visits, firsts = np.zeros(12), []

    def visit(first, last, out):
        firsts.append(first)
        out[first:last] += 1

    threads.in_blocks(visit, 1, 11, size, visits)
    assert visits.tolist() == [0, *[1] * 10, 0] and len(firsts) == blocks
