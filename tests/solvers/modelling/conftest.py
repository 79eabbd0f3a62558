import pytest

from solvers import Store


@pytest.fixture(scope="session")
def trefoil():
    return Store.shipped().best("3_1").necklace


@pytest.fixture(scope="session")
def hopf():
    return Store.shipped().witness("Hopf").necklace
