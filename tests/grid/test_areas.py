import numpy as np
import pytest
import shapely

from lastpole.grid.terrain.areas import Areas


@pytest.mark.parametrize("seed", range(5))
def test_shares_inside_are_those_that_geos_finds(seed):
    """The lakes have islands and bays, overlap, and have enough vertices to be cut into tiles."""
    random = np.random.default_rng(seed)
    blobs = shapely.buffer(shapely.points(random.uniform(0, 1, (2, 25, 2))), 0.12)
    lakes = shapely.get_parts(
        [shapely.union_all(b[:18]) - shapely.union_all(b[18:]) for b in blobs]
    )
    weight, ends = random.uniform(1, 4, len(lakes)), random.uniform(-0.2, 1.2, (300, 2, 2))
    lines = shapely.linestrings(ends)
    inside = shapely.length(shapely.intersection(lines[:, None], shapely.reverse(lakes)))
    expected = inside @ weight / shapely.length(lines)
    assert 0 < np.count_nonzero(expected) < len(lines)
    assert Areas(lakes, weight).weighted_share(ends) == pytest.approx(expected, abs=1e-9)


def test_a_line_along_the_cut_between_two_tiles_pays_once():
    lake = shapely.segmentize(shapely.box(0, 0, 2, 1), 0.05)
    ends = np.array([[[1.0, -1], [1, 3]], [[1, 3], [1, -1]]])
    assert Areas(np.array([lake]), np.ones(1)).weighted_share(ends).tolist() == [0.25, 0.25]
