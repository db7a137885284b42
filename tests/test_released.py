"""What a release offered or wrote still works."""

import json
import pickle

import brp_rs
import pytest
from conftest import ROOT
from surface import surface

FOLDER = ROOT / "tests" / "released"


@pytest.mark.parametrize("listing", sorted(FOLDER.glob("surface-*.jsonl")), ids=lambda p: p.stem)
def test_every_released_name_argument_and_flag_is_still_there(listing):
    now = surface()
    for part, name, then in map(json.loads, listing.read_text().splitlines()):
        found = now[part][name]
        assert [entry for entry in then if entry not in found] == [], name
        if part == "calls":
            in_order = [entry for entry in then if entry[1] == "POSITIONAL_OR_KEYWORD"]
            assert found[: len(in_order)] == in_order, name
            assert all(entry in then or entry[2] is not None for entry in found), name


def test_pickles_of_the_first_release_load_whole():
    yard, result = (
        pickle.loads((FOLDER / f"{kind}-0.1.0.pickle").read_bytes())
        for kind in ("instance", "result")
    )
    saved = brp_rs.read_plan(FOLDER / "plan-v1.json")
    assert yard == result.instance == saved.instance
    assert (hash(yard), yard.columns) == (hash(saved.instance), {})
    assert (result.moves, result.optimal, result.steps()) == (saved.moves, True, saved.steps())
    assert result.to_csv() == saved.to_csv()
    assert pickle.loads(pickle.dumps(result)) == result
    assert brp_rs.solve(yard, initial=result).relocations == 1
