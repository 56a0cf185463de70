import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import Delaunay, distance_matrix

from lastpole.geometry.delaunay import triangulate


def scatter(count, seed=0):
    return np.random.default_rng(seed).uniform(0, 1000, (count, 2))


def circle(count):
    turn = np.arange(count) * 2 * np.pi / count
    return 300 * np.column_stack([np.cos(turn), np.sin(turn)])


AWKWARD = {
    "two": scatter(2),
    "in line": np.outer(np.arange(200.0), [3.0, 4.0]),
    "due north": np.outer(np.arange(200.0), [0.0, 4.0]),
    "one spot": np.ones((300, 2)),
    "twins": np.repeat(scatter(40), 9, axis=0),
    "lattice": np.indices((25, 25)).reshape(2, -1).T * 10.0,
    "circle": circle(200),
    "a village and a far town": np.vstack([scatter(200) / 10, scatter(200, 1) + 9e5]),
}


@pytest.mark.parametrize("seed", range(10))
def test_it_has_the_edges_of_qhull_but_for_grazing_ones(seed):
    xy = scatter(30 + 200 * seed, seed)
    corners = Delaunay(xy).simplices
    a, b, c = (xy[corners[:, k]] for k in range(3))
    sides_m = np.linalg.norm([a - b, b - c, c - a], axis=2)
    radius_m = sides_m.prod(axis=0) / np.abs(2 * np.linalg.det(np.stack([a - c, b - c], axis=1)))

    def edges(triangles):
        return {(max(t[k], t[k - 1]), min(t[k], t[k - 1])) for t in triangles for k in range(3)}

    found = set(map(tuple, triangulate(xy).edges.tolist()))
    assert edges(corners[radius_m < 1000].tolist()) <= found <= edges(corners.tolist())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_points_in_any_order_keep_their_shortest_tree(name, seed):
    xy = np.random.default_rng(seed).permutation(AWKWARD[name])
    edges, triangles = triangulate(xy)
    apart_m = distance_matrix(xy, xy) + 1  # 0 would mean no edge
    graph = coo_array((apart_m[tuple(edges.T)], edges.T), apart_m.shape)
    assert connected_components(graph, directed=False)[0] == 1
    assert minimum_spanning_tree(graph).sum() == pytest.approx(minimum_spanning_tree(apart_m).sum())
    assert all(len(np.unique(edges[sides])) == len(set(sides)) == 3 for sides in triangles)


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_points_have_no_edges(count):
    assert triangulate(scatter(count)).edges.shape == (0, 2)
