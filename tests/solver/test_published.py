"""Totals over the 840 small Caserta yards, which are not part of the project."""

import os
from pathlib import Path

import brp_rs
import pytest
from helpers import ROOT

FOLDER = Path(os.environ.get("BRP_CASERTA", ROOT.parent / "shared" / "data" / "caserta"))
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="set BRP_CASERTA to Caserta's yards")


@pytest.fixture(scope="module")
def yards():
    return [yard for yard in brp_rs.read_all(FOLDER) if yard.n <= 100]


def test_the_papers_mean_bounds(yards):
    published = {"lb1": 18.37, "lb3": 22.04, "lb4": 22.87, "ubalb": 22.05}
    means = {b: sum(brp_rs.lower_bound(yard, bound=b) for yard in yards) / 840 for b in published}
    assert means == pytest.approx(published, abs=0.005)


def test_the_heuristics_totals(yards):
    totals = {"min_max": 24612, "reshuffle_index": 29524, "lowest_position": 36024, "pr2": 28996}
    totals |= {"pr4": 24379, "chain": 24153, "chainf": 23891, "difference1": 25805, "gah": 23525}
    totals |= {"eri": 27865, "ril": 25410}
    assert {r: sum(brp_rs.greedy(y, None, r).relocations for y in yards) for r in totals} == totals
