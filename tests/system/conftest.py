import pytest

from tests.installation import Installation


@pytest.fixture
def site(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation
