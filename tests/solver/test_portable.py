"""The hot loops are compiled twice. The copy for older CPUs must give the same results."""

import os
import subprocess
import sys

PROGRAM = """
import brp_rs

repeatable = {"work_limit": 20_000, "time_limit": None, "threads": 1}
for w, h in (6, 7), (20, 5), (40, 8):
    yard = brp_rs.generate(w, h, seed=w)
    tied = brp_rs.Instance([[block // 3 for block in stack] for stack in yard.stacks], h)
    for one in yard, tied:
        results = [brp_rs.solve(one, **repeatable)]
        for rule in "chainf", "difference1", "gah", "tuned":
            results += [brp_rs.beam_search(one, beta=1, heuristic=rule, time_limit=None)]
        print([(list(result.moves), result.lower_bound) for result in results])
        print(brp_rs.lower_bound(one, bound="prices" if w < 40 else "first_prices"))
"""


def test_both_copies_of_the_hot_loops_agree():
    def output(**settings):
        environment = {name: os.environ[name] for name in os.environ.keys() - {"BRP_RS_PORTABLE"}}
        return subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment | settings)

    assert output(BRP_RS_PORTABLE="1") == output() != b""
