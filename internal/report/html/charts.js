// Bars and the topology map.

const bar = (parts, whole) =>
  h("div", { class: "bar", role: "img", "aria-label": parts.map(([label, n]) => `${n} ${label}`).join(", ") },
    parts.map(([label, n]) => n > 0 && h("i", { class: label, title: `${number(n)} ${label}`, style: { width: `${(100 * n) / whole}%` } })));
const labelBar = (counts) => bar(labels.map((label) => [label, counts[label]]), counts.considered);
const shareBar = (part, whole) => bar([["strong", part]], whole);

const legend = (counts) =>
  h("div", { class: "legend" }, labels.map((label) =>
    h("span", {}, h("i", { class: label }), h("b", {}, `${LABELS[label].mark} ${number(counts[label])} ${label}`), h("span", { class: "faint" }, ` ${LABELS[label].meaning}`))));

const MAP_WIDTH = 1400;

function topology() {
  const nodes = new Map();
  for (const [name, own] of Map.groupBy(coverage.files, (file) => file.node)) nodes.set(name, { name, path: own[0].path, counts: countsOf(own), neighbours: [] });
  const links = (details?.links ?? []).map((pair) => pair.map((name) => nodes.get(name))).filter(([a, b]) => a && b);
  for (const [a, b] of links) a.neighbours.push(b), b.neighbours.push(a);
  const all = [...nodes.values()].sort((a, b) => natural(a.name, b.name));
  const tiers = tiersOf(all);
  const height = tiers ? placeInTiers(tiers) : placeBySprings(all, links);
  return svg("svg", { class: "map", viewBox: `0 0 ${MAP_WIDTH} ${height}`, role: "group", "aria-label": "Topology" },
    links.map(([a, b]) => svg("line", { x1: a.x, y1: a.y, x2: b.x, y2: b.y, "stroke-width": links.length > 300 ? 0.4 : 1.5 })),
    tiers?.map((tier) => svg("text", { class: "tier", x: 10, y: tier.nodes[0].y - 22 }, `${tier.role} (${tier.nodes.length})`)),
    all.map(pie));
}

// pie draws a device with its covered share filled in.
function pie({ name, path, counts, x, y, radius, named }) {
  const share = covered(counts) / (counts.considered || 1);
  return svg("a", { href: address("file", { path }) },
    svg("title", {}, `${name}: ${percent(covered(counts), counts.considered)} of ${plural(counts.considered, "line")}`),
    svg("circle", { class: share === 1 ? "whole full" : "whole", cx: x, cy: y, r: radius }),
    svg("circle", { class: "share", cx: x, cy: y, r: radius / 2, "stroke-width": radius, pathLength: 1, "stroke-dasharray": `${share} 1`, transform: `rotate(-90 ${x} ${y})` }),
    named && svg("text", { x, y: y + radius + 14 }, `${name} ${percent(covered(counts), counts.considered)}`));
}

// tiersOf groups a large network by the role in each name, such as leaf or spine, and orders the
// roles by their distance from one end. A small network is better drawn freely.
function tiersOf(nodes) {
  if (nodes.length <= 30) return null;
  for (const node of nodes) node.role = node.name.match(/[a-z]+/i)?.[0] ?? "other";
  let byRole = Map.groupBy(nodes, (node) => node.role);
  if (byRole.size > 12) {
    if (nodes.length <= 150) return null;
    byRole = Map.groupBy(nodes, (node) => (node.role = node.neighbours.length > 8 ? "hubs" : "others"));
  }
  const from = (start) => {
    const order = new Set([start]);
    for (const role of order) for (const node of byRole.get(role)) for (const neighbour of node.neighbours) order.add(neighbour.role);
    return [...order];
  };
  const [largest] = [...byRole.keys()].sort((a, b) => byRole.get(b).length - byRole.get(a).length);
  let order = from(from(largest).at(-1));
  if (byRole.get(order[0]).length > byRole.get(order.at(-1)).length) order = order.reverse();
  return [...new Set([...order, ...byRole.keys()])].map((role) => ({ role, nodes: byRole.get(role) }));
}

function placeInTiers(tiers) {
  const perRow = 100, gap = tiers.length > 4 ? 75 : 125;
  let y = 45;
  for (const { nodes } of tiers) {
    const columns = Math.min(nodes.length, perRow), step = (MAP_WIDTH - 30) / columns;
    nodes.forEach((node, i) => Object.assign(node, {
      x: 15 + step * ((i % columns) + 0.5), y: y + 16 * Math.floor(i / columns), radius: Math.min(13, step * 0.42), named: step > 8 * (node.name.length + 6),
    }));
    y = nodes.at(-1).y + gap;
  }
  return y - gap + 45;
}

// placeBySprings is Fruchterman and Reingold's layout, from a circle so that it is the same each time.
function placeBySprings(nodes, links) {
  const height = Math.min(620, 170 + 24 * nodes.length), rounds = 250;
  const ring = new Set();
  const visit = (node) => ring.has(node) || (ring.add(node), node.neighbours.forEach(visit));
  nodes.forEach(visit); // neighbours start side by side, which avoids crossings
  [...ring].forEach((node, i) => Object.assign(node, { x: 3 * Math.cos((2 * Math.PI * i) / nodes.length), y: 2 * Math.sin((2 * Math.PI * i) / nodes.length) }));
  const push = (a, b, force) => {
    const dx = a.x - b.x, dy = a.y - b.y, distance = Math.hypot(dx, dy) || 0.01, scale = force(distance) / distance;
    a.dx += dx * scale, a.dy += dy * scale, b.dx -= dx * scale, b.dy -= dy * scale;
  };
  for (let round = 0; round < rounds; round++) {
    for (const node of nodes) node.dx = -node.x * 0.15, node.dy = -node.y * 0.5;
    nodes.forEach((a, i) => nodes.slice(0, i).forEach((b) => push(a, b, (distance) => 1 / distance)));
    for (const [a, b] of links) push(a, b, (distance) => -distance * distance);
    for (const node of nodes) {
      const scale = Math.min(1, (0.4 * (1 - round / rounds)) / (Math.hypot(node.dx, node.dy) || 1));
      node.x += node.dx * scale, node.y += node.dy * scale;
    }
  }
  const width = Math.min(MAP_WIDTH - 220, 150 * nodes.length);
  for (const [axis, start, size] of [["x", (MAP_WIDTH - width) / 2, width], ["y", 30, height - 75]]) {
    const low = Math.min(...nodes.map((node) => node[axis])), span = Math.max(...nodes.map((node) => node[axis])) - low;
    for (const node of nodes) node[axis] = start + size * (span > 0.05 ? (node[axis] - low) / span : 0.5);
  }
  for (const node of nodes) Object.assign(node, { radius: nodes.length > 60 ? 8 : 15, named: nodes.length <= 60 });
  return height;
}
