"""Redraws the pictures in docs/, from generated yards."""

from __future__ import annotations

from pathlib import Path

import brp_rs
import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parents[1] / "docs"


def main() -> None:
    _, axes = plt.subplots(1, 3, figsize=(12, 3.4), layout="constrained")
    for ax, (w, h) in zip(axes, ((10, 12), (100, 10), (100, 100)), strict=True):
        yard = brp_rs.generate(w, h)
        results = {
            "beam_search (the paper)": brp_rs.beam_search(yard, time_limit=10, threads=1),
            "solve": brp_rs.solve(yard, time_limit=10, threads=1),
        }
        brp_rs.plot.history(results, ax=ax).set_title(f"{w} stacks of {h}")
    for ax in axes[:-1]:
        ax.get_legend().remove()
    plt.savefig(DOCS / "history.png", dpi=90)

    bay = brp_rs.read(DOCS.parent / "examples" / "bay.txt")
    brp_rs.plot.plan(brp_rs.solve(bay), range(3)).savefig(DOCS / "plan.png", dpi=85)


if __name__ == "__main__":
    main()
