"""Generated yards."""

import hashlib
import itertools
import math

import brp_rs
import reference


def test_families_have_the_papers_sizes():
    classes = {f: len(list(brp_rs.generate_family(f, per_class=1))) for f in brp_rs.FAMILIES}
    assert list(classes.values()) == [12, 100, 20, 22, 200, 125, 84]
    assert sum(1 for _ in brp_rs.generate_family("lee")) == 70


def test_seeds_give_the_same_yards_in_every_release():
    yards = [
        brp_rs.generate(5, 6, 29, seed=7, arrangement=a) for a in ("random", "level", "upside_down")
    ]
    yards += [yard for f in brp_rs.FAMILIES for yard in brp_rs.generate_family(f, per_class=1)]
    digest = hashlib.sha256(repr([yard.stacks for yard in yards]).encode()).hexdigest()
    assert digest[:16] == "beb401f655d96069"


def test_generated_yards_cover_exactly_the_feasible_ones():
    made = {brp_rs.generate(2, 3, 5, seed=seed).stacks for seed in range(3000)}
    every = [(p[:cut], p[cut:]) for p in itertools.permutations(range(1, 6)) for cut in (2, 3)]
    assert made == {stacks for stacks in every if reference.optimum(stacks, 3) < math.inf}
