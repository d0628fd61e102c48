import threading
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import ThreadpoolController

from ela._runtime.threads import serial_blas

BLAS = ThreadpoolController().select(user_api="blas")


def counts():
    return {library.num_threads for library in BLAS.lib_controllers}


def test_a_worker_is_serial_inside_the_users_own_limit():
    def work():
        with serial_blas():
            return counts()

    before = counts()
    with BLAS.limit(limits=2), ThreadPoolExecutor(1) as pool:
        assert pool.submit(work).result() == {1}
        assert counts() == {2}
    assert counts() == before


def test_the_limit_holds_until_the_last_thread_leaves_whichever_set_it():
    inside, go_on = threading.Event(), threading.Event()

    def outlast():
        with serial_blas():
            inside.set()
            go_on.wait(10)
            return counts()

    with BLAS.limit(limits=2), ThreadPoolExecutor(1) as pool:
        with serial_blas():
            later = pool.submit(outlast)
            inside.wait(10)
        go_on.set()
        assert later.result() == {1}
        assert counts() == {2}
