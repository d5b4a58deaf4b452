// Lays out a network: nodes in columns by their distance from the input, and each link's block where it is least in the way.

const [NODE, WIDEST_NODE] = [26, 70];
// With more links than this, a block simply sits in the middle of its link.
const MOST_ARRANGED = 150;

function columnsOf({ source, sink, links }) {
  const around = new Map([source, ...links.flatMap((link) => link.slice(0, 2))].map((node) => [node, []]));
  for (const [one, other] of links) {
    around.get(one).push(other);
    around.get(other).push(one);
  }
  const depth = new Map();
  // Parts that the input does not reach are drawn too, from the second column.
  for (const start of around.keys()) {
    if (depth.has(start) || (start === sink && start !== source)) continue;
    const queue = [start];
    depth.set(start, start === source ? 0 : 1);
    for (const node of queue) {
      for (const other of around.get(node)) {
        if (depth.has(other) || other === sink) continue;
        depth.set(other, depth.get(node) + 1);
        queue.push(other);
      }
    }
  }
  const columns = [];
  for (const [node, at] of depth) (columns[at] ??= []).push(node);
  if (sink !== source) columns.push([sink]);
  return { columns, around };
}

// Each node goes near the mean height of its neighbours to the left, which avoids most crossings.
function nodePoints(network, members) {
  const { columns, around } = columnsOf(network);
  const columnOf = new Map(columns.flatMap((column, at) => column.map((node) => [node, at])));
  // The widest block that stands within each column, and that which leads into it from the left.
  const [within, before] = [columns.map(() => WIDEST_NODE), columns.map(() => 0)];
  network.links.forEach(([one, other], index) => {
    const at = Math.max(columnOf.get(one), columnOf.get(other));
    const widths = columnOf.get(one) === columnOf.get(other) ? within : before;
    widths[at] = Math.max(widths[at], members[index].width);
  });
  const down = 2 * members.reduce((most, member) => Math.max(most, member.height), 60) + 90;
  const points = new Map();
  let x = 0;
  columns.forEach((column, at) => {
    if (at) x += before[at] + Math.max(within[at - 1], within[at]) + 30;
    const height = (node) => {
      const placed = around.get(node).filter((other) => points.has(other));
      return placed.reduce((sum, other) => sum + points.get(other)[1], 0) / (placed.length || 1);
    };
    const rows = column.map((node) => [height(node), node]).sort((one, other) => one[0] - other[0]);
    rows.forEach(([, node], row) => points.set(node, [x, (row - (rows.length - 1) / 2) * down]));
  });
  return points;
}

const overlap = (one, other) => Math.abs(one.x - other.x) < (one.width + other.width) / 2 + 8 && Math.abs(one.y - other.y) < (one.height + other.height) / 2 + 8;

function crosses([[x1, y1], [x2, y2]], { x, y, width, height }) {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const near = Math.abs((x1 + x2) / 2 - x) <= (Math.abs(dx) + width) / 2 && Math.abs((y1 + y2) / 2 - y) <= (Math.abs(dy) + height) / 2;
  return near && Math.abs(dx * (y - y1) - dy * (x - x1)) <= (Math.abs(dx) * height + Math.abs(dy) * width) / 2;
}

// A wire runs to the centre of an element, which covers it, but to the two ends of a group.
function wiresOf(from, to, { x, y, width, height }, isGroup) {
  if (!isGroup) return [[from, [x, y]], [[x, y], to]];
  const reach = (point, side) => {
    const [port, out] = [x + (side * width) / 2, x + side * (width / 2 + 8)];
    const behind = (point[0] - out) * side < 0;
    const corners = behind ? [[out, y + Math.sign(point[1] - y || 1) * (height / 2 + 8)]] : [];
    const route = [[port, y], [out, y], ...corners, point];
    return route.slice(1).map((end, at) => [route[at], end]);
  };
  return [...reach(from, -1), ...reach(to, 1)];
}

function* spots(from, to, { width, height }, most) {
  const upright = from[0] === to[0] && from !== to;
  for (let step = 0; step <= 2 * most; step += 1) {
    const aside = Math.ceil(step / 2) * (step % 2 ? -1 : 1);
    for (const share of most ? [0.5, 0.33, 0.67] : [0.5]) {
      const [x, y] = [0, 1].map((axis) => from[axis] + share * (to[axis] - from[axis]));
      const detour = Math.abs(aside) + 2 * Math.abs(share - 0.5);
      yield { x: x + (upright ? aside * width * 0.8 : 0), y: y + (upright ? 0 : aside * (height + 16)), width, height, detour };
    }
  }
}

export function layOutNetwork(figure, margin) {
  const { members, block: { network } } = figure;
  const points = nodePoints(network, members);
  const boxes = [...points].map(([node, [x, y]]) => ({ node, x, y, width: NODE + 6 * node.length, height: NODE }));
  const wires = [];
  const span = (index) => Math.hypot(...[0, 1].map((axis) => points.get(network.links[index][0])[axis] - points.get(network.links[index][1])[axis]));
  for (const index of [...members.keys()].sort((one, other) => span(one) - span(other))) {
    const [member, ends] = [members[index], network.links[index].slice(0, 2)];
    const [from, to] = ends.map((node) => points.get(node)).sort((one, other) => one[0] - other[0] || one[1] - other[1]);
    let best = { cost: Infinity };
    for (const spot of spots(from, to, member, members.length > MOST_ARRANGED ? 0 : 8)) {
      if (spot.detour >= best.cost) continue;
      const own = wiresOf(from, to, spot, member.kind !== "element");
      const hits = boxes.map((box) => 100 * overlap(box, spot) + 10 * (!ends.includes(box.node) && own.some((wire) => crosses(wire, box))));
      const cost = hits.reduce((sum, one) => sum + one, spot.detour) + 10 * wires.filter((wire) => crosses(wire, spot)).length;
      if (cost < best.cost) best = { cost, spot, own };
    }
    boxes.push({ ...best.spot, member });
    wires.push(...best.own);
  }
  const extent = (measure) => boxes.reduce((found, box) => Math.max(found, measure(box)), 0);
  const left = extent((box) => box.width / 2 - box.x) + 14;
  const middle = extent((box) => Math.abs(box.y) + box.height / 2) + margin;
  Object.assign(figure, { width: left + extent((box) => box.x + box.width / 2) + 14, height: 2 * middle });
  wires.push([[-left, 0], points.get(network.source)], [points.get(network.sink), [figure.width - left, 0]]);
  figure.wires = wires.map((wire) => wire.map(([x, y]) => [x + left, y + middle]));
  for (const { node, member, x, y, width, height } of boxes) {
    if (member) Object.assign(member, { x: x + left - width / 2, y: y + middle - height / 2 });
    else figure.joints.push({ node, x: x + left, y: y + middle, width: width - 8 });
  }
}
