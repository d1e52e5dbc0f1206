import os

import pytest
from hypothesis import settings

import fspm

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")

# The test workers already fill the cores, so a thread that waits must not spin.
os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that may share a costly fixture stay on one worker."""
    for item in items:
        group = "intercrop" if "intercrop" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def intercrop():
    return fspm.Simulation(fspm.load_scenario("intercrop")).run()
