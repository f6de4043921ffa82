// `auto`, plainly and slowly, from the numbered formulas of docs/methods.md. It shares no code with src/.
// A table is a list of rows, one for each offset, along energy; a PDF's entries are lists of probabilities.
import { cosDeg, range, total } from "./numbers.js";

const sumOver = (list, term) => total(list.map(term));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Gauss-Jordan; the matrix is positive definite. */
function solve(matrix, right) {
  const rows = matrix.map((row, k) => [...row, right[k]]);
  for (const k of range(rows.length)) {
    const pivot = rows[k].map((value) => value / rows[k][k]);
    rows.forEach((row, j) => (rows[j] = j === k ? pivot : row.map((value, at) => value - row[k] * pivot[at])));
  }
  return rows.map((row) => row.at(-1));
}

/** ½ dᵀ H d at the node `own`, for d up to `place`, as a factor for each node's value. One axis, or scattered nodes. */
function quadraticFactors(places, own, place) {
  const dimension = place.length;
  const apart = (other) => other.map((value, k) => value - places[own][k]);
  const squared = (node) => sumOver(apart(places[node]), (value) => value ** 2);
  const near = range(places.length)
    .sort((a, b) => squared(a) - squared(b))
    .slice(0, (dimension + 1) * (dimension + 2));
  const meanSquare = sumOver(near, squared) / near.length;
  const inUnits = (other) => apart(other).map((value) => value / Math.sqrt(meanSquare));
  // An entry off the diagonal stands twice in H.
  const quadratic = (u) => u.flatMap((a, k) => u.slice(k).map((b, j) => (j ? Math.SQRT2 : 1) * a * b));
  const basis = (node) => [1, ...inUnits(places[node]), ...quadratic(inUnits(places[node]))];
  const closeness = (node) => 1 / (1 + (4 * squared(node)) / meanSquare);
  const weight = (node) => closeness(node) / sumOver(near, closeness);
  const size = range(basis(own).length);
  const ridge = (a, b) => (a === b && a > dimension && dimension > 1 ? 0.003 : 0);
  const normal = size.map((a) =>
    size.map((b) => ridge(a, b) + sumOver(near, (node) => weight(node) * basis(node)[a] * basis(node)[b])),
  );
  return places.map((_, node) => {
    if (!near.includes(node)) return 0;
    const fit = solve(
      normal,
      basis(node).map((value) => weight(node) * value),
    );
    return sumOver(quadratic(inUnits(place)), (value, k) => value * fit[1 + dimension + k]);
  });
}

function monotoneCubic(xs, ys, x) {
  const bin = Math.min(
    xs.findLastIndex((own) => own <= x),
    xs.length - 2,
  );
  const secant = (k) => (ys[k + 1] - ys[k]) / (xs[k + 1] - xs[k]);
  const slope = (k) => {
    const [before, after] = [secant(Math.max(k - 1, 0)), secant(Math.min(k, xs.length - 2))];
    return before * after > 0 ? 2 / (1 / before + 1 / after) : 0;
  };
  const step = xs[bin + 1] - xs[bin];
  const z = (x - xs[bin]) / step;
  return (
    (2 * z ** 3 - 3 * z ** 2 + 1) * ys[bin] +
    (3 * z ** 2 - 2 * z ** 3) * ys[bin + 1] +
    step * ((z ** 3 - 2 * z ** 2 + z) * slope(bin) + (z ** 3 - z ** 2) * slope(bin + 1))
  );
}

/** The one or two bins around x, each with its share. */
function around(xs, x) {
  const bin = xs.findLastIndex((own) => own <= x);
  const share = bin < xs.length - 1 ? (x - xs[bin]) / (xs[bin + 1] - xs[bin]) : 0;
  return [
    [bin, 1 - share],
    [bin + 1, share],
  ].filter(([, part]) => part > 0);
}
const linear = (xs, valueOf, x) => sumOver(around(xs, x), ([bin, share]) => share * valueOf(bin));

const probabilityBelow = (masses, edges, x) =>
  sumOver(masses, (mass, bin) => mass * clamp((x - edges[bin]) / (edges[bin + 1] - edges[bin]), 0, 1));

function logQuantile(masses, edges, level) {
  let [bin, below] = [0, 0];
  while (below + masses[bin] < level) below += masses[bin++];
  return Math.log(edges[bin] + ((edges[bin + 1] - edges[bin]) * (level - below)) / masses[bin]);
}

/**
 * `nodes` have a `point` and an `aeff`; `used` lists `{ node, weight }` for the point. `logs` is ln E at the centres of
 * bins that are even in it. Returns a function for each kind of table, which takes the nodes' tables.
 * With `beyond`, the estimate is for that point, and `point` is the last node of a zenith axis.
 */
export function referenceAuto(nodes, used, point, logs, beyond) {
  const airMass = ({ zenith }) => 1 / cosDeg(zenith);
  const coordinate = (own, axis) => (axis === "zenith" ? airMass(own) : own[axis]);
  const placeOf = (own) =>
    Object.keys(point).map((axis) => {
      const all = nodes.map((node) => coordinate(node.point, axis));
      return coordinate(own, axis) / (Math.max(...all) - Math.min(...all));
    });
  const places = nodes.map((node) => placeOf(node.point));
  const mean = (valueOf) => sumOver(used, ({ node, weight }) => weight * valueOf(node));

  const factors = new Map(used.map(({ node }) => [node, quadraticFactors(places, node, placeOf(point))]));
  const magnitude = sumOver(nodes, (_, other) => Math.abs(mean((node) => factors.get(node)[other])));
  const cap = Math.min(1, (1.5 * (1 - sumOver(used, ({ weight }) => weight ** 2))) / magnitude) || 0;
  /** C[f]; `field(node, other)` is the other's value as the node sees it. */
  const correction = (field) =>
    -cap * mean((node) => sumOver(factors.get(node), (factor, other) => factor && factor * field(node, other)));

  // (1)
  const influence = (weight) => Math.min(10 * weight, 1);
  const held = (value, valueOf) => {
    const center = mean(valueOf);
    const bounds = used.map(({ node, weight }) => center + influence(weight) * (valueOf(node) - center));
    return clamp(value, Math.min(center, ...bounds), Math.max(center, ...bounds));
  };

  // (2)
  const thresholds = nodes.map(({ aeff }) => {
    const counts = aeff.map((row) => row.map((area, bin) => area * Math.exp(logs[bin]) ** -2));
    return sumOver(counts, (row) => sumOver(row, (count, bin) => count * logs[bin]) / total(row)) / aeff.length;
  });

  // (3)
  const thresholdOf = (node) => thresholds[node];
  const atHull = held(mean(thresholdOf) + correction((_, other) => thresholds[other]), thresholdOf);

  // (9) and (10), along zenith alone
  const mass = (node) => airMass(nodes[node].point);
  const trend = (valueOf, along = Math.log) => {
    if (!beyond) return 0;
    const [{ node: own }] = used;
    const apart = (node) => along(mass(node)) - along(mass(own));
    const step = along(airMass(beyond)) - along(mass(own));
    const near = range(nodes.length)
      .sort((a, b) => Math.abs(apart(a)) - Math.abs(apart(b)))
      .slice(1, 6);
    const baseline = (node) => Math.min(Math.abs((3 * apart(node)) / step), 1) ** 6;
    const closeness = (node) => baseline(node) * Math.abs(apart(node) - step) ** -6;
    const slope = sumOver(near, (node) => closeness(node) * apart(node) * (valueOf(node) - valueOf(own)));
    return (step * slope) / sumOver(near, (node) => closeness(node) * apart(node) ** 2);
  };
  const damped = (change) => change / Math.hypot(1, change / 0.5);
  const smoothTrend = (bin, valueOf) => {
    const height = (log) => Math.exp(-0.5 * ((log - logs[bin]) / 0.3) ** 2);
    return sumOver(logs, (log, at) => height(log) * trend((node) => valueOf(node, at))) / sumOver(logs, height);
  };
  const threshold = atHull + clamp(trend(thresholdOf, Number), -1, 1);
  const toPoint = (node) => (airMass(beyond ?? point) / mass(node)) ** 2;
  const shifted = (node, bin, { to = threshold, multiple = 1, fades = true } = {}) => {
    const u = fades ? Math.max(logs[bin] - to, 0) / (logs.at(-1) - to) : 0;
    return clamp(logs[bin] + multiple * (thresholds[node] - to) * (1 - u ** 2), logs[0], logs.at(-1));
  };
  const eachCell = (tables, valueOf) =>
    tables[0].map((_, row) =>
      logs.map((_, bin) =>
        valueOf(
          tables.map((table) => table[row]),
          bin,
        ),
      ),
    );

  // (4)
  function area(rows, bin) {
    const read = (node, at, to) =>
      sumOver([0.5, 1.5], (multiple) => monotoneCubic(logs, rows[node], shifted(node, at, { to, multiple }))) / 2;
    const logArea = (node, other) => {
      const scale = (mass(node) / mass(other)) ** 2 / Math.max(...rows[node]);
      return linear(logs, (at) => Math.log(scale * read(other, at, thresholds[node]) + 0.01), shifted(node, bin));
    };
    const limited = (node) => Math.min(read(node, bin), 49 * mean((other) => Math.sqrt(read(other, bin))) ** 2);
    const sum = mean((node) => Math.sqrt(mass(node)) * (airMass(point) / mass(node)) ** 2 * limited(node));
    const value = (Math.exp(correction(logArea)) * sum) / mean((node) => Math.sqrt(mass(node)));
    const support = sumOver(used, ({ node, weight }) => (rows[node][bin] > 0 ? influence(weight) : 0));
    return held(value, limited) * Math.min(support, 1);
  }

  // (11)
  function areaBeyond(rows, bin) {
    const moved = (node, at) => toPoint(node) * monotoneCubic(logs, rows[node], shifted(node, at, { fades: false }));
    const floor = 0.001 * Math.max(...logs.map((_, at) => moved(used[0].node, at)));
    return moved(used[0].node, bin) * Math.exp(damped(trend((node) => Math.log(moved(node, bin) + floor))));
  }

  // "Missing data", for bins more than 0.35 apart in ln E
  function standIn(row, first, bin, edges) {
    const size = (masses) => sumOver(masses, (mass, at) => (mass * (edges[at] + edges[at + 1])) / 2);
    const slope = clamp(Math.log(size(row[first]) / size(row[first + 1])) / (logs[first + 1] - logs[first]), 0, 1);
    const factor = Math.max(
      Math.min(Math.exp(slope * (logs[first] - logs[bin])), (0.6 * edges.at(-1)) / size(row[first])),
      1,
    );
    const below = edges.map((edge) => probabilityBelow(row[first], edges, edge / factor));
    return below.slice(1).map((upper, at) => (upper - below[at]) / (below.at(-1) - below[0]));
  }

  // (5), for rows whose empty columns are their first
  function pdf(rows, bin, edges, isPsf) {
    const firstFilled = (node) => rows[node].findIndex((masses) => total(masses) > 0);
    const column = (node, at) =>
      at < firstFilled(node) ? standIn(rows[node], firstFilled(node), at, edges) : rows[node][at];
    const place = (node) => shifted(node, bin, { fades: !isPsf });
    const covers = ({ node }) => Math.max(bin, around(logs, place(node)).at(-1)[0]) >= firstFilled(node);
    if (!used.some(covers)) return rows[0][0].map(() => 0);
    const parts = used.flatMap(({ node, weight }) =>
      around(logs, place(node)).map(([at, share]) => {
        const [low, median, high] = [0.16, 0.5, 0.84].map((level) => logQuantile(column(node, at), edges, level));
        return { masses: column(node, at), weight: weight * share, median, width: (high - low) / 2 };
      }),
    );
    const common = sumOver(parts, ({ weight, median }) => weight * median);
    const moved = parts.map(({ median, width }) => clamp(median, common - 0.75 * width, common + 0.75 * width));
    // (6)
    const medianAt = (node, x) => linear(logs, (at) => logQuantile(column(node, at), edges, 0.5), x);
    const seenFrom = (node, other) =>
      linear(logs, (at) => medianAt(other, shifted(other, at, { to: thresholds[node], fades: false })), place(node));
    const wanted = isPsf ? held(common + correction(seenFrom), (node) => medianAt(node, place(node))) : common;
    // (12)
    const change = smoothTrend(bin, (node, at) => medianAt(node, shifted(node, at, { fades: !isPsf })));
    const restore = wanted + damped(isPsf ? change : change / 2) - sumOver(parts, ({ weight }, k) => weight * moved[k]);
    const below = edges.map((edge) =>
      sumOver(parts, ({ masses, weight, median }, k) => {
        return weight * probabilityBelow(masses, edges, edge / Math.exp(moved[k] - median + restore));
      }),
    );
    return below.slice(1).map((upper, at) => (upper - below[at]) / (below.at(-1) - below[0]));
  }

  // (7), for rows whose empty bins are their first
  function rate(rows, bin) {
    const place = (node, at = bin) => shifted(node, at, { multiple: 2 / 3 });
    const filled = (node) => linear(logs, (at) => Number(rows[node][at] > 0), place(node));
    const logRate = (node, at = bin) =>
      linear(logs, (k) => Math.log(rows[node][k] || rows[node].find(Boolean)), place(node, at)) +
      2.7 * (place(node, at) - logs[at]) +
      Math.log(toPoint(node));
    const roots = mean((node) => filled(node) * Math.exp(logRate(node) / 2));
    // (14)
    return roots && roots ** 2 * Math.exp(damped(smoothTrend(bin, logRate)));
  }

  // (8), for tables with a cut in every bin
  function cut(rows, bin) {
    const inPlace = (at) => (node) => rows[node][at];
    const linedUp = (at) => (node) => linear(logs, (k) => rows[node][k], shifted(node, at));
    const disagreement = (cuts) => sumOver(logs, (_, at) => mean((node) => Math.abs(cuts(at)(node) - mean(cuts(at)))));
    const share = Math.min(disagreement(inPlace) / disagreement(linedUp), 1) ** 2;
    return held((1 - share) * mean(inPlace(bin)) + share * mean(linedUp(bin)), inPlace(bin));
  }

  // (15), for angles
  function cutBeyond(rows, bin) {
    const [{ node: own }] = used;
    const inPlace = (at) => (node) => Math.log(rows[node][at]);
    const linedUp = (at) => (node) => linear(logs, (k) => inPlace(k)(node), shifted(node, at));
    const size = (cuts) => sumOver(logs, (_, at) => Math.abs(trend(cuts(at))));
    const share = Math.min(size(inPlace) / size(linedUp), 1) ** 2;
    const carried = (cuts) => cuts(bin)(own) + damped(trend(cuts(bin)) / 2);
    const change = (1 - share) * carried(inPlace) + share * carried(linedUp) - inPlace(bin)(own);
    const limit = sumOver(nodes, (_, other) =>
      Math.abs(trend((node) => Number(node === other)) * (inPlace(bin)(other) - inPlace(bin)(own))),
    );
    return rows[own][bin] * Math.exp(clamp(change, -limit, limit));
  }

  return {
    aeff: (tables) => eachCell(tables, beyond ? areaBeyond : area),
    edisp: (tables, edges) => eachCell(tables, (rows, bin) => pdf(rows, bin, edges, false)),
    psf: (tables, edges) => eachCell(tables, (rows, bin) => pdf(rows, bin, edges, true)),
    bkg: (tables) => eachCell(tables, rate),
    rad_max: (tables) => eachCell(tables, beyond ? cutBeyond : cut),
  };
}
