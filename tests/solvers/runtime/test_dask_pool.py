"""A Dask cluster in this process, on the loopback address."""

import logging
import time
from contextlib import closing

import pytest

from models.errors import PearlsError
from solvers.runtime.dask_pool import THREADS_NOTICE, DaskPool

distributed = pytest.importorskip("distributed")
PATIENCE = 300  # seconds: a guard against a hang


def span(_):
    began = time.monotonic()
    time.sleep(0.05)
    return began, time.monotonic()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    sizes = {"n_workers": 2, "threads_per_worker": 4, "local_directory": tmp_path_factory.mktemp("dask")}
    places = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        processes=False, host="127.0.0.1", protocol="tcp", **places, **sizes
    ) as made:
        yield made


def test_a_worker_with_several_threads_gets_one_job_and_a_process_runs_one_at_a_time(cluster):
    notices, ended = [], []
    with closing(DaskPool(cluster.scheduler_address, on_notice=notices.append)) as pool:
        assert (pool.slots, pool.slots, notices) == (2, 2, [THREADS_NOTICE])
        for job in range(2):
            pool.submit(span, job)
        while len(ended) < 2:
            ended += pool.collect(PATIENCE)
    first, second = sorted(end.value for end in ended)
    assert first[1] <= second[0]


def test_a_lost_scheduler_is_one_error_whatever_dask_raises_and_logs(cluster, monkeypatch):
    with closing(DaskPool(cluster.scheduler_address)) as pool, monkeypatch.context() as patch:

        def lose():
            patch.setattr(pool._client, "status", "connecting")
            for name in "distributed.batched", "distributed.core", "tornado.application", "asyncio":
                assert not logging.getLogger(name).isEnabledFor(logging.CRITICAL)
            raise AttributeError("the client has no scheduler now")

        patch.setattr(pool._client, "nthreads", lose)
        with pytest.raises(PearlsError, match="lost the Dask scheduler"):
            _ = pool.slots
