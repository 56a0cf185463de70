import pytest

from tests import district
from tests.programme.studies import study


@pytest.fixture(scope="session")
def mixed(tmp_path_factory):
    """A district with all four technologies, on a poor grid that gets better."""
    folder, places = tmp_path_factory.mktemp("mixed"), district.settlements()
    places.loc[2:, "population"] = places.loc[2:, "population"] ** 1.4 // 8 + 4
    found = study("NG", district.write(folder / "layers", settlements=places), folder / "out")
    assert found.technology.nunique() == 4
    return found
