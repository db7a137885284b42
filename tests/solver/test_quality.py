"""Catches a search or a bound that has become weaker, with no outside data and no clock.

Each row solves a few generated yards under a `work_limit`, and holds the totals to limits. Another
seed moves a total a little, as any harmless change does, so each limit is just beyond the worst of
ten seeds. A change that improves a row should tighten it. `python test_quality.py` measures them.
"""

from typing import NamedTuple

import brp_rs
import pytest


def bays(w, tiers, count):
    return [
        brp_rs.generate(w, tiers + 2, w * tiers, seed=500 + seed, arrangement="level")
        for seed in range(count)
    ]


def tied(yards, size):
    return [brp_rs.Instance([[b // size for b in s] for s in y.stacks], y.h) for y in yards]


def placed(yards, rows):
    spots = [(stack // rows, stack % rows + 1) for stack in range(yards[0].w)]
    return [brp_rs.Instance(yard.stacks, yard.h, positions=spots) for yard in yards]


class Row(NamedTuple):
    yards: list
    options: dict
    most_cost: float
    least_bound: float


ROWS = {
    "small bays": Row(bays(6, 6, 10), {"work_limit": 20_000}, 304, 302),
    "tall bays": Row(bays(6, 10, 3), {"work_limit": 300_000}, 232, 223),
    "large bays, briefly": Row(bays(10, 10, 8), {"work_limit": 10_000}, 833, 748),
    "a wide yard": Row(bays(80, 7, 2), {"work_limit": 150_000}, 740, 725),
    "ties": Row(tied(bays(14, 8, 4), 6), {"work_limit": 50_000}, 336, 319),
    "unrestricted": Row(bays(8, 8, 3), {"work_limit": 100_000, "restricted": False}, 167, 154),
    "crane": Row(
        placed(bays(36, 6, 3), 6), {"work_limit": 60_000, "crane": brp_rs.Crane()}, 68_560, 62_931
    ),
}


def totals(row, seed=0, share=1):
    options = row.options | {"work_limit": int(share * row.options["work_limit"])}
    cost = bound = 0
    for yard in row.yards:
        result = brp_rs.solve(yard, time_limit=None, threads=1, seed=seed, **options)
        cost += result.crane_seconds or result.relocations
        bound += result.crane_bound or result.lower_bound
    return round(cost), round(bound)


@pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
@pytest.mark.parametrize("row", ROWS.values(), ids=ROWS)
def test_solve_keeps_its_plans_and_bounds(row):
    cost, bound = totals(row)
    assert row.least_bound <= bound <= cost <= row.most_cost
    # The limits are tight enough to notice a search that is ten times slower.
    cost, bound = totals(row, share=0.1)
    assert cost > row.most_cost or bound < row.least_bound, "the search is better: tighten this row"


def test_the_beam_and_each_bound_keep_their_totals():
    yards = bays(7, 7, 6)
    found = {name: sum(brp_rs.lower_bound(y, bound=name) for y in yards) for name in brp_rs.BOUNDS}
    found["peeling"] = sum(brp_rs.lower_bound(yard, restricted=False) for yard in yards)
    least = {"lb1": 178, "lb3": 221, "lb4": 229, "ubalb": 221, "combined": 229, "peeling": 217}
    least |= {"first_prices": 249, "prices": 256}
    assert {name: total for name, total in found.items() if total < least[name]} == {}
    assert sum(brp_rs.beam_search(y, beta=50, time_limit=None).relocations for y in yards) <= 262


if __name__ == "__main__":
    for name, row in ROWS.items():
        costs, bounds = zip(*(totals(row, seed) for seed in range(10)), strict=True)
        print(f"{name}: cost {min(costs)} to {max(costs)}, bound {min(bounds)} to {max(bounds)};")
        print(f"  with a tenth of the work, {totals(row, share=0.1)}")
