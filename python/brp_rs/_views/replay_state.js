"use strict";
// The yard at one point of the plan, and words for what is in it.
const $ = id => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const total = data.steps.length / 3;
const lift = number => data.steps.slice(3 * number, 3 * number + 3);
const stackName = stack => data.stackNames ? data.stackNames[stack] : String(stack);
const label = block => data.labels[data.ranks[block] - 1];
const boxName = block => data.containers[block] ? `${data.containers[block]} (${label(block)})` : `block ${label(block)}`;

let blocks = 0, made = 0, relocations = 0, tiers = data.tiers;
const stacks = data.heights.map(height => Array.from({ length: height }, () => blocks++));
const bayOf = [], zoneOf = [];
for (const zone of data.zones) for (const bay of zone.bays) for (const [stack] of bay.stacks) {
  bayOf[stack] = bay;
  zoneOf[stack] = zone;
}

function playTo(wanted) {
  while (made < wanted) {
    const [block, source, target] = lift(made++);
    stacks[source].pop();
    if (target >= 0) { tiers = Math.max(tiers, stacks[target].push(block)); relocations++; }
  }
  while (made > wanted) {
    const [block, source, target] = lift(--made);
    if (target >= 0) { stacks[target].pop(); relocations--; }
    stacks[source].push(block);
  }
}

// The number of the lift that a zone's crane makes next, or else made last.
function liftOf(zone) {
  const isOwn = number => zoneOf[data.steps[3 * number + 1]] === zone;
  for (let number = made; number < total; number++) if (isOwn(number)) return number;
  for (let number = made - 1; number >= 0; number--) if (isOwn(number)) return number;
  return -1;
}

// The working time so far of the crane that lifts next.
function clockText() {
  if (!data.clock || !total) return "";
  const zone = zoneOf[lift(Math.min(made, total - 1))[1]];
  let last = made - 1;
  while (last >= 0 && zoneOf[data.steps[3 * last + 1]] !== zone) last--;
  const seconds = Math.floor(data.clock[last] ?? 0), two = value => String(Math.floor(value)).padStart(2, "0");
  return `Crane ${zone.name} ${Math.floor(seconds / 3600)}:${two(seconds / 60 % 60)}:${two(seconds % 60)}`;
}

function describeNext() {
  if (made === total) return stacks.some(stack => stack.length) ? "Only boxes that stay are left." : "The yard is empty.";
  const [block, source, target] = lift(made), from = `${boxName(block)} from stack ${stackName(source)}`;
  return target < 0 ? `Next: retrieve ${from}.` : `Next: relocate ${from} to stack ${stackName(target)}.`;
}

function describeStack(stack) {
  const traits = data.stackLabels.map(([name, values]) => `${name} ${values[stack] || "-"}`);
  if (data.limits) traits.push(`at most ${data.limits[stack]} high`);
  const lines = stacks[stack].map((block, tier) => `${tier + 1}  ${boxName(block)}  ${data.departures[block] ?? ""}`);
  return [[`Stack ${stackName(stack)}`, ...traits].join(", "), ...lines.reverse().slice(0, 25)].join("\n");
}

// The first block whose name holds the text, or whose priority is the text; or -1.
function blockFor(text) {
  const wanted = text.trim().toLowerCase(), names = data.containers.map(name => name.toLowerCase());
  if (!wanted) return -1;
  const tries = [names.indexOf(wanted), names.findIndex(name => name.includes(wanted))];
  return [...tries, data.ranks.findIndex((_, block) => label(block) === wanted)].find(block => block >= 0) ?? -1;
}

function describeBlock(block) {
  const stack = stacks.findIndex(contents => contents.includes(block));
  const place = stack < 0 ? "has left" : `is in stack ${stackName(stack)}, tier ${stacks[stack].indexOf(block) + 1}`;
  const lifts = [];
  for (let number = 0; number < total; number++) {
    if (data.steps[3 * number] === block) lifts.push(`${data.steps[3 * number + 2] < 0 ? "leaves" : "moves"} at lift ${number + 1}`);
  }
  return `${boxName(block)} ${place}. It ${lifts.slice(-6).join(", ") || "is never lifted"}.`;
}
