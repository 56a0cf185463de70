"""Groups sites into compact lots of limited size: cuts large ones, then joins small neighbours."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints

_ROUNDING = 1e-9
_LEAST_GAP_KM = 1e-6  # lets sites on one spot be halved too
_NEIGHBOURS = 6
_APART_KM = 1e5  # more than any distance on Earth, to keep lots or zones apart on one axis


def compact_groups(zone: Ints, xyz_km: Floats, fill: Floats, max_radius_km: float) -> Ints:
    """Numbers each site's lot from 0. No lot holds sites of two zones.

    `xyz_km` is Earth-centred. `fill` is each site's share of a lot's limits, (sites, limits), and
    at most 1.
    """
    lot = _bisect(pd.factorize(zone)[0], xyz_km, fill, max_radius_km)
    while (joined := _join_pairs(lot, zone, xyz_km, fill, max_radius_km)).max() < lot.max():
        lot = joined
    return lot


def _bisect(lot: Ints, xyz_km: Floats, fill: Floats, max_radius_km: float) -> Ints:
    """Cuts every lot that breaks a limit in two, until none does (recursive inertial bisection)."""
    rows = np.arange(len(lot))
    while True:
        part = pd.factorize(lot[rows])[0]
        too_full = _sums(part, fill.take(rows, axis=0)).max(axis=1) > 1 + _ROUNDING
        rows = rows[(too_full | (radii_km(part, xyz_km.take(rows, axis=0)) > max_radius_km))[part]]
        if not len(rows):
            return lot
        part = pd.factorize(lot[rows])[0]
        beyond = _beyond_cut(part, xyz_km.take(rows, axis=0), fill.take(rows, axis=0))
        lot[rows[beyond]] = lot.max() + 1 + part[beyond]


def _join_pairs(lot: Ints, zone: Ints, xyz_km: Floats, fill: Floats, max_radius_km: float) -> Ints:
    """Joins each two lots that are one another's nearest among those that fit in one."""
    middle_km, count, held = middles(lot, xyz_km), np.bincount(lot), _sums(lot, fill)
    radius_km, own = radii_km(lot, xyz_km), np.arange(len(count))
    zones = np.bincount(lot, zone) / count
    points = np.column_stack([middle_km, _APART_KM * zones])
    gap_km, other = cKDTree(points).query(points, k=range(1, min(_NEIGHBOURS + 1, len(own)) + 1))
    moved_km = gap_km * count[other] / (count[:, None] + count[other])
    reach_km = np.maximum(radius_km[:, None] + moved_km, radius_km[other] + gap_km - moved_km)
    fits = (reach_km <= max_radius_km) & (zones[other] == zones[:, None]) & (other != own[:, None])
    fits &= (held[:, None] + held[other]).max(axis=2) <= 1 + _ROUNDING
    partner = np.where(fits.any(axis=1), other[own, fits.argmax(axis=1)], own)
    return pd.factorize(np.where(partner[partner] == own, np.minimum(partner, own), own)[lot])[0]


def _beyond_cut(lot: Ints, xyz_km: Floats, fill: Floats) -> Bools:
    """Cuts each lot in two across its longest axis, and tells which sites lie on the far side.

    Of the cuts that need the fewest lots in the end, it takes the one that best joins a wide gap
    with halves of like size.
    """
    offset_km, spread = _from_middles(lot, xyz_km), np.zeros((lot.max() + 1, 3, 3))
    for row, column in zip(*np.tril_indices(3), strict=True):  # all that `eigh` reads
        spread[:, row, column] = np.bincount(lot, offset_km[:, row] * offset_km[:, column])
    axis = np.linalg.eigh(spread).eigenvectors[:, :, -1]
    along_km = np.einsum("sk,sk->s", offset_km, axis.take(lot, axis=0))
    order = np.argsort(lot * _APART_KM + along_km, kind="stable")
    lot, along_km, fill = lot[order], along_km[order], fill[order]

    starts = np.flatnonzero(np.diff(lot, prepend=-1))
    running = np.cumsum(fill, axis=0)
    before = running - (running - fill)[starts][lot]
    near, far = before.max(axis=1), (_sums(lot, fill)[lot] - before).max(axis=1)
    lots_needed = np.ceil(near - 1e-7) + np.ceil(far - 1e-7)
    lots_needed[np.append(starts[1:], len(lot)) - 1] = np.inf  # nothing lies beyond the last site
    gap_km = np.abs(np.diff(along_km, append=0.0)) + _LEAST_GAP_KM
    merit = gap_km * (near * far / (near + far) ** 2) ** 2
    merit[lots_needed > np.minimum.reduceat(lots_needed, starts)[lot]] = -np.inf
    best = np.flatnonzero(merit == np.maximum.reduceat(merit, starts)[lot])
    cut = best[np.unique(lot[best], return_index=True)[1]]
    beyond = np.empty(len(lot), dtype=bool)
    beyond[order] = np.arange(len(lot)) > cut[lot]
    return beyond


def _sums(lot: Ints, values: Floats) -> Floats:
    return np.column_stack([np.bincount(lot, column) for column in values.T])


def middles(lot: Ints, xyz_km: Floats) -> Floats:
    """Finds the mean position of each lot's sites."""
    return _sums(lot, xyz_km) / np.bincount(lot)[:, None]


def radii_km(lot: Ints, xyz_km: Floats) -> Floats:
    """Measures from each lot's middle to its farthest site."""
    radius_km, (x, y, z) = np.zeros(lot.max() + 1), _from_middles(lot, xyz_km).T
    np.maximum.at(radius_km, lot, np.sqrt(x * x + y * y + z * z))
    return radius_km


def _from_middles(lot: Ints, xyz_km: Floats) -> Floats:
    return xyz_km - middles(lot, xyz_km).take(lot, axis=0)
