"""Redraws the pictures in docs/, from generated yards. The block view needs Chromium."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import brp_rs
import matplotlib.pyplot as plt

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"


def draw_problem() -> None:
    panels = {
        "1 must leave first,\nbut 3 lies on it": [[1, 3], [2], [4]],
        "Set down on 2, the 3 must move again:\ntwo relocations in all": [[1], [2, 3], [4]],
        "Set down on 4, it is out of the way:\none relocation": [[1], [2], [4, 3]],
    }
    spacing = {"wspace": 0.15}
    figure, axes = plt.subplots(1, 3, figsize=(11, 2.5), layout="constrained", gridspec_kw=spacing)
    for ax, (title, stacks) in zip(axes, panels.items(), strict=True):
        brp_rs.plot.yard(stacks, 3, ax=ax).set(
            title=title, xlabel="", ylabel="", xticks=[], yticks=[]
        )
        ax.spines["left"].set_visible(False)
        for label in ax.texts:
            label.set_fontsize(16)
    for destination, ax in enumerate(axes[1:], 1):
        arrow = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=-0.3"}
        ax.annotate("", (destination, 2.5), (0, 2), arrowprops=arrow)
    key = axes[0].get_legend()
    meanings = ["in nobody's way", "over one that leaves earlier", "next to leave"]
    figure.legend(key.legend_handles, meanings, loc="outside lower center", ncols=3, frameon=False)
    for ax in axes:
        ax.get_legend().remove()
    figure.savefig(DOCS / "problem.png", dpi=90)


def draw_history() -> None:
    figure, axes = plt.subplots(1, 3, figsize=(12, 3.4), layout="constrained")
    for ax, (w, h) in zip(axes, ((10, 12), (100, 10), (100, 100)), strict=True):
        yard = brp_rs.generate(w, h)
        results = {
            "beam_search (the paper)": brp_rs.beam_search(yard, time_limit=10, threads=1),
            "solve": brp_rs.solve(yard, time_limit=10, threads=1),
        }
        brp_rs.plot.history(results, ax=ax).set_title(f"{w} stacks of {h}")
    for ax in axes[:-1]:
        ax.get_legend().remove()
    figure.savefig(DOCS / "history.png", dpi=90)


def photograph_block_view() -> None:
    yard = brp_rs.read(ROOT / "examples" / "terminal.csv", within=["zone", "size", "reefer"])
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "plan.html"
        brp_rs.solve(yard, crane=brp_rs.Crane()).to_html(page)
        flags = "--headless --no-sandbox --disable-background-networking --hide-scrollbars"
        picture = ["--window-size=1100,835", f"--screenshot={DOCS / 'block.png'}"]
        names = ("chromium", "chromium-browser", "google-chrome")
        browser = next(filter(shutil.which, names), names[0])
        subprocess.run([browser, *flags.split(), *picture, page.as_uri()], check=True)


if __name__ == "__main__":
    draw_problem()
    draw_history()
    photograph_block_view()
