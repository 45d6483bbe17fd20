import threading
from concurrent.futures import ThreadPoolExecutor

from cptg.ui.turns import Turns


def test_no_more_run_at_once_than_there_are_turns():
    turns, running, counts = Turns(2, 60), set(), []
    pair = threading.Barrier(2, timeout=30)

    def run(number):
        with turns.taken():
            running.add(number)
            pair.wait()
            counts.append(len(running))
            running.remove(number)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(run, range(8)))
    assert max(counts) == 2


def test_a_long_turn_lets_the_next_begin():
    turns, order = Turns(1, 0.01), []
    with turns.taken():
        with turns.taken():
            order.append("second")
        order.append("first")
    assert order == ["second", "first"]
