"""A seed gives one result, wherever its chunks run."""

import json
import multiprocessing
import os
import threading
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from rbd import Component, Hazard, LimitError, Parallel, System
from rbd.budget import OutOfTime, telling, within
from rbd.cli import main
from rbd.solvers.simulation import sampling
from rbd.solvers.workers import in_order

MODEL = str(Path(__file__).parents[2] / "models" / "bridge.yaml")
# A lambda cannot be pickled, so this also shows that only tables travel.
PUMPS = System(Parallel(*Component("pump", Hazard(lambda t: 1e-7 * t), mttr=1).copies(3)))


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(sampling, "_CHUNK_WORK", 5000)


def estimate(executor=None):
    return PUMPS.simulate("unreliability", 5000, runs=20_000, seed=7, executor=executor)


def test_threads_and_processes_give_the_result_of_one_core(monkeypatch):
    with ThreadPoolExecutor(3) as threads:
        results = [estimate(), estimate(threads)]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        results.append(estimate(processes))
    monkeypatch.setattr("rbd.solvers.workers.cores", lambda: 1)
    assert results == [estimate()] * 3


def test_results_come_in_order_and_pieces_are_taken_only_as_needed():
    taken = []
    pieces = (taken.append(number) or (number, 2) for number in range(10**9))
    results = in_order(pow, pieces, 10**9, "squaring")
    assert [next(results) for _ in range(5)] == [0, 1, 4, 9, 16]
    results.close()
    assert len(taken) < 5000


def test_memory_does_not_grow_with_the_runs():
    system = System(Component("a", rate=1))

    def peak(runs):
        tracemalloc.start()
        system.simulate("mttf", runs=runs, seed=1)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(500_000) < peak(50_000) + 500_000


def test_progress_is_told_and_an_interrupt_ends_the_work():
    shares = []

    def listen(task, done):
        shares.append((task, done))
        if done and done > 1e-7:
            raise KeyboardInterrupt

    with telling(listen), pytest.raises(KeyboardInterrupt):
        System(Component("a", rate=1)).simulate("mttf", runs=10**12, seed=1)
    assert shares[-1][0] == "simulating"
    for thread in threading.enumerate():
        if thread.name.startswith("rbd"):
            thread.join()


def test_a_time_limit_reaches_into_one_long_history():
    system = System(Component("a", rate=1, mttr=1))
    with within(0), pytest.raises(OutOfTime):
        system.simulate("availability", 1e7, runs=1, seed=1)


def test_a_broken_pool_is_one_line():
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes,
        pytest.raises(LimitError, match="the workers were lost while ending"),
    ):
        list(in_order(os._exit, [(1,)], 1, "ending", processes))


def test_a_dask_cluster_gives_the_same_result_even_if_it_loses_a_worker(capsys):
    distributed = pytest.importorskip("distributed", reason="Dask is not installed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        answers = []
        for where in ([], ["--cluster", cluster.scheduler_address]):
            assert main(["simulate", MODEL, "--seed", "1", "--runs", "5000", "--json", *where]) == 0
            answers.append(json.loads(capsys.readouterr().out))
        assert answers[0] == answers[1]

        victim = next(iter(cluster.workers.values()))
        lost = []

        def lose_a_worker(task, done):
            if done and done > 0.1 and not lost:
                lost.append(victim.worker_address)
                # Abruptly, so that its chunks, finished or not, are lost with it.
                victim.process.process._process.kill()

        with telling(lose_a_worker):
            found = estimate(client.get_executor(pure=False))
        assert lost[0] not in client.nthreads()
    assert found == estimate()
