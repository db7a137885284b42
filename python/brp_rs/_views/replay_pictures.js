// Two pictures: the block from above, and stacks from the side. Each returns where its stacks are.
const [PLACED, BLOCKING, NEXT, STAYS] = Object.values(data.colours);
const INK = "#1c2733", GROUND = "#f3f4f6", CRANE = "#c62828", FOUND = "#7b1fa2";

function penFor(canvas, height) {
  const scale = window.devicePixelRatio || 1;
  canvas.width = canvas.clientWidth * scale;
  canvas.height = height * scale;
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  Object.assign(pen, { font: "12px sans-serif", textAlign: "center", textBaseline: "middle" });
  return {
    fill(colour, box) { pen.fillStyle = colour; pen.fillRect(...box); },
    write(text, [x, y, w, h], colour = INK) { pen.fillStyle = colour; pen.fillText(text, x + w / 2, y + h / 2, w - 2); },
    outline(colour, box, dashed) {
      Object.assign(pen, { strokeStyle: colour, lineWidth: 2 }).setLineDash(dashed ? [4, 3] : []);
      pen.strokeRect(...box);
    },
  };
}

function coloursOf(stack, due) {
  let least = Infinity;
  return stack.map(block => {
    const rank = data.ranks[block];
    least = Math.min(least, rank);
    return rank > least ? BLOCKING : label(block) === "stays" ? STAYS : rank === due ? NEXT : PLACED;
  });
}

function drawBlock(canvas, due, shownBay, found) {
  const width = canvas.clientWidth, margin = 44, places = [], strips = [];
  let height = 0;
  for (const zone of data.zones) {
    const numbers = [...new Set(zone.bays.flatMap(bay => bay.stacks.map(([, row]) => row)))].sort((a, b) => a - b);
    const count = Math.ceil(zone.bays.length / Math.max(1, Math.floor((width - margin) / 19)));
    const perStrip = Math.ceil(zone.bays.length / count), size = Math.max(8, Math.min(20, 300 / numbers.length));
    for (let first = 0; first < zone.bays.length; first += perStrip) {
      const pitch = Math.min(64, (width - margin - 2) / perStrip);
      strips.push({ zone, numbers, size, pitch, bays: zone.bays.slice(first, first + perStrip), top: height });
      height += (numbers.length + 1) * size + 30;
    }
  }
  const pen = penFor(canvas, Math.min(height, 16000)), lifts = new Map(data.zones.map(zone => [zone, liftOf(zone)]));
  for (const { zone, numbers, size, pitch, bays, top } of strips) {
    const y = line => top + 20 + line * size, lane = data.laneIsLast ? numbers.length : 0;
    const lineOf = row => numbers.indexOf(row) + (data.laneIsLast ? 0 : 1);
    const [, source, target] = lifts.get(zone) < 0 ? [] : lift(lifts.get(zone));
    pen.write(zone.name || "bay", [0, top, margin - 4, 20]);
    pen.write("lane", [0, y(lane), margin - 4, size]);
    pen.fill("#e4e0d4", [margin, y(lane), pitch * bays.length - 1, size - 1]);
    if (size >= 11) for (const row of numbers) pen.write(`row ${row}`, [0, y(lineOf(row)), margin - 4, size]);
    bays.forEach((bay, column) => {
      const x = margin + column * pitch, prefix = `${zone.name}-`;
      if (bay === shownBay) pen.fill(INK, [x, top + 2, pitch - 1, 16]);
      pen.write(bay.name.startsWith(prefix) ? bay.name.slice(prefix.length) : bay.name, [x, top, pitch, 20], bay === shownBay ? "#fff" : INK);
      for (const [stack, row] of bay.stacks) {
        const box = [x, y(lineOf(row)), pitch - 1, size - 1], colours = coloursOf(stacks[stack], due);
        pen.fill([NEXT, BLOCKING, PLACED, STAYS].find(colour => colours.includes(colour)) ?? GROUND, box);
        if (size >= 11 && colours.length) pen.write(colours.length, box);
        places.push([stack, box]);
      }
    });
    const column = bays.indexOf(bayOf[source]);
    if (column >= 0) pen.outline(CRANE, [margin + column * pitch, y(0), pitch - 1, (numbers.length + 1) * size]);
    for (const [stack, box] of places.filter(([stack]) => bays.includes(bayOf[stack]))) {
      if (made < total && [source, target].includes(stack)) pen.outline(INK, box, stack === target);
      if (stacks[stack].includes(found)) pen.outline(FOUND, box);
    }
  }
  return places;
}

function drawStacks(canvas, shown, due, found) {
  // A wide yard wraps into rows of stacks.
  const rows = data.zones.length ? Math.ceil(shown.length / 40) : Math.max(1, Math.round(Math.sqrt(shown.length / tiers / 6)));
  const perRow = Math.ceil(shown.length / rows), pitch = Math.min(data.containers.length ? 120 : 72, canvas.clientWidth / perRow);
  const labelled = pitch >= 22, footer = labelled ? 20 : 5, named = pitch >= 70 && data.containers.length > 0;
  const tier = Math.min(named ? 34 : 30, pitch, 520 / rows / tiers), rowHeight = tiers * tier + footer;
  const gap = size => size > 8 ? 2 : size > 4 ? 1 : 0, pen = penFor(canvas, rows * rowHeight + 2);
  const [, source, target] = made < total ? lift(made) : [];
  return shown.map((stack, index) => {
    const box = (level, levels = 1) => [
      (index % perRow) * pitch + 1, Math.floor(index / perRow) * rowHeight + (tiers - level - levels) * tier + 1,
      pitch - gap(pitch), levels * tier - gap(tier),
    ];
    pen.fill(GROUND, box(0, Math.min(tiers, data.limits?.[stack] ?? tiers)));
    if (labelled) pen.write(stackName(stack), [...box(-1).slice(0, 3), footer]);
    coloursOf(stacks[stack], due).forEach((colour, level) => {
      const block = stacks[stack][level], [x, y, w, h] = box(level);
      pen.fill(colour, box(level));
      if (named && tier >= 28) {
        pen.write(data.containers[block], [x, y + 2, w, h / 2]);
        pen.write(data.departures[block] || label(block), [x, y + h / 2 - 1, w, h / 2], "#4a5866");
      } else if (labelled && tier >= 12) pen.write(label(block), box(level));
    });
    if (stack === source) pen.outline(INK, box(stacks[stack].length - 1));
    if (stack === target) pen.outline(INK, box(stacks[stack].length), true);
    if (stacks[stack].includes(found)) pen.outline(FOUND, box(stacks[stack].indexOf(found)));
    return [stack, box(0, tiers)];
  });
}
