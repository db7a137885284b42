// The buttons, the keys, the search and the pointer.
let timer = null, found = -1, pinnedBay = null;
const places = { block: [], yard: [] };

function draw() {
  let due = Infinity, shown = stacks.map((_, stack) => stack);
  for (const stack of stacks) for (const block of stack) due = Math.min(due, data.ranks[block]);
  if (data.zones.length) {
    const worked = total ? bayOf[lift(Math.min(made, total - 1))[1]] : data.zones[0].bays[0], bay = pinnedBay ?? worked;
    shown = [...bay.stacks].sort((a, b) => a[1] - b[1]).map(([stack]) => stack);
    $("bay").textContent = `Bay ${bay.name}${bay === worked ? ", being worked" : ""}`;
    places.block = drawBlock($("block"), due, bay, found);
  }
  places.yard = drawStacks($("yard"), shown, due, found);
  $("found").hidden = !$("find").value.trim();
  $("found").textContent = found < 0 ? "No such container." : describeBlock(found);
}

function goTo(wanted) {
  playTo(Math.max(0, Math.min(total, wanted)));
  if (made === total) pause();
  pinnedBay = null;
  $("slider").value = made;
  $("back").disabled = made === 0;
  $("step").disabled = made === total;
  $("clock").textContent = clockText();
  $("status").textContent = `${made} of ${total} lifts made, ${relocations} of them relocations. ${describeNext()}`;
  draw();
}

function pause() {
  clearInterval(timer);
  timer = null;
  $("play").textContent = "Play";
}

function play() {
  if (made === total) goTo(0);
  const perSecond = Number($("speed").value), stride = Math.ceil(perSecond / 20);
  timer = setInterval(() => goTo(made + stride), 1000 * stride / perSecond);
  $("play").textContent = "Pause";
}

function stackAt(id, event) {
  const { left, top } = $(id).getBoundingClientRect(), [atX, atY] = [event.clientX - left, event.clientY - top];
  return places[id].find(([, [x, y, w, h]]) => atX >= x && atX <= x + w && atY >= y && atY <= y + h)?.[0];
}

for (const id in places) {
  $(id).onmouseleave = () => { $("tip").hidden = true; };
  $(id).onmousemove = event => {
    const stack = stackAt(id, event), tip = $("tip");
    tip.hidden = stack === undefined;
    if (tip.hidden) return;
    tip.textContent = describeStack(stack);
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4))}px`;
  };
}
$("block").onclick = event => { pinnedBay = bayOf[stackAt("block", event)] ?? null; draw(); };
$("find").oninput = () => {
  found = blockFor($("find").value);
  pinnedBay = bayOf[stacks.findIndex(stack => stack.includes(found))] ?? null;
  draw();
};

const jump = wanted => { pause(); goTo(wanted); };
$("play").onclick = () => timer ? pause() : play();
$("step").onclick = () => jump(made + 1);
$("back").onclick = () => jump(made - 1);
$("slider").oninput = () => jump(Number($("slider").value));
$("speed").onchange = () => { if (timer) { pause(); play(); } };
document.onkeydown = event => {
  const wanted = { ArrowLeft: made - 1, ArrowRight: made + 1, Home: 0, End: total }[event.key];
  // The search box and the menu need these keys themselves, and Alt with an arrow is the browser's.
  const isTaken = [$("find"), $("speed")].includes(event.target) || event.altKey || event.ctrlKey || event.metaKey;
  if (wanted === undefined || isTaken) return;
  event.preventDefault();
  jump(wanted);
};
$("slider").max = total;
$("block").hidden = $("bay").hidden = !data.zones.length;
window.onresize = draw;
for (const [text, colour] of Object.entries(data.colours)) {
  const key = $("legend").appendChild(document.createElement("span"));
  key.textContent = text;
  key.style.background = colour;
}
if (data.zones.length) $("legend").append("From above, a stack shows its height, and the red frame is the crane. Click a bay to see it.");
goTo(0);
