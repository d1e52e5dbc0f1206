import pytest
from hypothesis import settings

import fspm

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def intercrop():
    return fspm.Simulation(fspm.load_scenario("intercrop")).run()
