import pytest

from bipoint import hierarchy_barrier


@pytest.fixture(scope="session")
def found():
    return hierarchy_barrier()
