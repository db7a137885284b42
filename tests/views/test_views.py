import csv
import dataclasses
import html
import io
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import brp_rs
import matplotlib.pyplot as plt
import pytest

NASTY = "</script><img src=x onerror=alert(1)>$\\x{{data}}$"
YARD = brp_rs.Instance(
    [[1, 3], [2], []],
    3,
    NASTY,
    container_names=[["=1+1", NASTY], ["@x\r=2"], []],
    stack_names=["<i>", "-A", "$\\x$"],
)
CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)


def test_pictures_keep_the_end_of_a_long_name():
    yard = brp_rs.Instance([[1], [2]], 2, stack_names=["Y-NORTHQUAY-A0101", "Y-NORTHQUAY-A0102"])
    ticks = [label.get_text() for label in brp_rs.plot.yard(yard).get_xticklabels()]
    assert ticks == ["…HQUAY-A0101", "…HQUAY-A0102"]
    assert "…Y-A0102<" in yard._repr_html_()
    plt.close("all")


def test_dollar_signs_in_a_method_are_drawn_as_text():
    result = dataclasses.replace(brp_rs.solve([[1, 2], []], 2), method=r"$\nonsense$")
    panels, curve = brp_rs.plot.plan(result), brp_rs.plot.history(result)
    for figure in panels, curve.figure:
        figure.savefig(io.BytesIO(), format="png")
    assert result.method in panels.texts[0].get_text()
    plt.close("all")


def test_names_stay_text_in_a_notebook():
    for shown in YARD, brp_rs.solve(YARD):
        page = shown._repr_html_()
        svg = ElementTree.fromstring(re.search("<svg.*</svg>", page)[0])
        assert NASTY in svg.itertext()
        assert "<img" not in page
        assert "<i>" not in page
        assert [shape.get("fill") for shape in svg.iter()].count("#f6b26b") == 1


def test_a_large_yard_has_a_small_picture():
    assert len(brp_rs.greedy(brp_rs.generate(10_000, 10))._repr_html_()) < 40_000


def test_work_lists_agree_and_hold_no_formula():
    result = brp_rs.solve(YARD)
    header, *rows = csv.reader(io.StringIO(result.to_csv(), newline=""))
    assert rows[:3] == [
        ["1", "relocate", NASTY, "3", "<i>", "2", "$\\x$", "1"],
        ["2", "retrieve", "'=1+1", "1", "<i>", "1", "", ""],
        ["3", "retrieve", "'@x\r=2", "2", "'-A", "1", "", ""],
    ]
    steps, frame = json.loads(result.to_json())["steps"], result.to_dataframe()
    assert list(frame.columns) == list(steps[0]) == header
    assert list(frame["container"]) == [step["container"] for step in steps]


@pytest.mark.slow
@pytest.mark.parametrize("yard", [YARD, brp_rs.Instance([], 1), brp_rs.generate(300, 6)])
def test_plots_render(yard):
    result = brp_rs.solve(yard, time_limit=0.02)
    picture, panels, curve = (
        brp_rs.plot.yard(yard),
        brp_rs.plot.plan(result),
        brp_rs.plot.history(result),
    )
    for figure in picture.figure, panels, curve.figure:
        figure.savefig(io.BytesIO(), format="png")
    assert sum(bar.get_height() > 0 for bar in picture.patches) >= min(yard.n, 100)
    assert sum(ax.get_title().startswith("move") for ax in panels.axes) == min(
        result.relocations, 12
    )
    assert [line.get_ydata()[-1] for line in curve.lines] == [
        result.relocations,
        result.lower_bound,
    ]
    plt.close("all")


DRIVER = """<script>
const seen = [], note = () => seen.push([$("status").textContent, JSON.stringify(stacks)]);
note();
$("step").click(); note();
$("back").click(); note();
$("slider").value = 2; $("slider").dispatchEvent(new Event("input")); note();
$("play").click();
setTimeout(() => {
  note();
  seen.push(document.images.length, document.title);
  document.body.textContent = JSON.stringify(seen);
}, 5000);
</script></body>"""


def in_browser(page, driver, tmp_path):
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("needs Chromium")
    path = tmp_path / "plan.html"
    path.write_text(page.replace("</body>", driver), "utf-8")
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
    command = [
        CHROMIUM,
        *flags.split(),
        "--virtual-time-budget=9000",
        f"--user-data-dir={tmp_path}/profile",
    ]
    dom = subprocess.run(
        [*command, path.as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    return json.loads(html.unescape(re.search(r"<body>(.*?)\s*</body>", dom, re.S)[1]))


@pytest.mark.slow
def test_the_page_replays_the_plan_in_a_browser(tmp_path):
    page = brp_rs.solve(YARD).to_html()
    assert not re.search(r"https?://|<link|<script src", page)
    start, stepped, back, slid, played, images, title = in_browser(page, DRIVER, tmp_path)
    assert start == back
    assert start[0].endswith(f"Next: relocate {NASTY} (3) from stack <i> to stack $\\x$.")
    assert [stepped[1], slid[1], played[1]] == ["[[0],[2],[1]]", "[[],[2],[1]]", "[[],[],[]]"]
    assert played[0] == "4 of 4 lifts made, 1 of them relocations. The yard is empty."
    assert (images, title) == (0, NASTY)


KEY_DRIVER = """<script>
const press = (key, target = document.body, more = {}) => {
  const event = new KeyboardEvent("keydown", {key, bubbles: true, cancelable: true, ...more});
  target.dispatchEvent(event);
  return [made, event.defaultPrevented];
};
const seen = ["ArrowLeft", "ArrowRight", "ArrowRight", "ArrowLeft", "End", "ArrowRight", "Home"]
  .map(key => press(key)[0]);
const others = [
  press("ArrowRight", $("slider")),
  press("ArrowRight", $("find")),
  press("ArrowLeft", document.body, {altKey: true}),
];
$("play").click(); press("ArrowRight");
document.body.textContent = JSON.stringify([seen, others, $("play").textContent]);
</script></body>"""


def test_the_arrow_keys_step_through_the_page_unless_they_have_another_job(tmp_path):
    lifts_made, others, button = in_browser(brp_rs.solve(YARD).to_html(), KEY_DRIVER, tmp_path)
    assert lifts_made == [0, 1, 2, 1, 4, 4, 0]
    # The slider would step a second time by itself, were its key not cancelled.
    assert others == [[1, True], [1, False], [1, False]]
    assert button == "Play"


BLOCK_DRIVER = """<script>
const text = id => $(id).textContent, seen = [text("bay"), text("clock")];
$("step").click(); seen.push(text("clock"));
$("find").value = "far"; $("find").dispatchEvent(new Event("input"));
seen.push(text("found"), text("bay"));
const [, [x, y]] = places.block.find(([stack]) => stack === 2);
const {left, top: y0} = $("block").getBoundingClientRect();
$("block").dispatchEvent(new MouseEvent("mousemove", {clientX: left + x+4, clientY: y0 + y+4}));
document.body.textContent = JSON.stringify([...seen, text("tip")]);
</script></body>"""


def test_the_page_shows_a_block_with_its_clock_a_search_and_details(tmp_path):
    yard = brp_rs.Instance(
        [[1, 2], [], [3]],
        2,
        positions=[(4, 1), (4, 2), (9, 1)],
        container_names=[["a", "b"], [], ["FAR1"]],
        departures=[["1 May", "2 May"], [], ["3 May"]],
    )
    page = brp_rs.solve(yard, crane=brp_rs.Crane()).to_html()
    assert in_browser(page, BLOCK_DRIVER, tmp_path) == [
        "Bay 4, being worked",
        "Crane  0:00:00",
        "Crane  0:00:31",
        "FAR1 (3) is in stack 2, tier 1. It leaves at lift 4.",
        "Bay 9",
        "Stack 2\n1  FAR1 (3)  3 May",
    ]


PAGE_DRIVER = """<script>
const count = selector => document.querySelectorAll(selector).length;
const drawn = [...document.querySelectorAll("svg rect, svg polyline")].map(one => one.getBBox());
document.body.textContent = JSON.stringify([
  document.title, document.body.innerText, count("img, i, script"), drawn.map(box => box.width),
  document.documentElement.scrollWidth <= innerWidth,
]);
</script></body>"""


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::brp_rs.BrpWarning")
def test_the_page_of_a_comparison_shows_names_as_text(tmp_path):
    header = ["event", "box", f"size {NASTY}", "<i>unused"]
    rows = [["out", NASTY, "", 1], ["<img src=x>", "a", "", 1]]
    rows += [[event, box, "<i>{{rows}}", 1] for event in ("in", "out") for box in "abcd"]
    with (path := tmp_path / "<i>log.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    page = brp_rs.compare(path, h=2, within=[header[2]]).to_html()
    assert not re.search(r"https?://|<link|<script", page)
    title, text, elements, widths, fits = in_browser(page, PAGE_DRIVER, tmp_path)
    assert (title, elements, fits) == ("Relocations in <i>log.csv", 1, True)
    assert all(name in text for name in ("<i>{{rows}}", "<img src=x>", "<i>unused", NASTY))
    # Five bars, of which levelling's has a length; and six lines across their plots.
    assert (len(widths), widths[1] > 0, min(widths[5:]) > 500) == (11, True, True)
