// Weights that would turn the templates' noise into the answer, and the nodes that lead to them.
import { rounded, sum } from "../../base/numbers.js";
import { listed } from "../../base/text.js";
import { warning } from "../../base/warnings.js";
import { closeEarlier } from "./close-pairs.js";
import { barycentric, cornersOf, type Mesh } from "./mesh.js";
import type { Space } from "./space-type.js";
import type { Weight } from "./weights.js";

/**
 * Σ |weight| is what noise can be multiplied by. Evenly spaced nodes give 1 + 2 for each step beyond the last. This much is
 * allowed for each step and each axis, as scattered nodes' border simplices are thinner the more axes there are.
 */
const GAIN_PER_STEP = 25;
/** Weights of ±1000 leave nothing of a simulation's precision, however the nodes are spaced. */
const GREATEST_GAIN = 2000;
/** For each axis: a trend that is carried on for 25 times the distance that it was seen over. */
const GREATEST_TREND_GAIN = 50;
/** In steps: a gap or a border simplex thinner than this is a sliver. */
const SLIVER = 0.005;

function describeNode({ axes, nodes }: Space, node: number): string {
  return `(${axes.map(({ name }, k) => `${name}=${rounded(nodes[node][k], 8)}`).join(", ")})`;
}

/** How many typical steps lie between a point and its nearest node, along the axes that have an outside. */
function stepsFromNodes({ axes, points, steps }: Space, point: readonly number[]): number {
  let least = Infinity;
  for (const node of points) {
    let apart = 0;
    for (let k = 0; k < node.length; k++) if (!axes[k].period) apart += Math.abs(point[k] - node[k]) / steps[k];
    least = Math.min(least, apart);
  }
  return least;
}

/** Why these weights for `point`, in the named methods' coordinates, cannot be trusted; undefined if they can. */
export function conditionFault(space: Space, point: readonly number[], weights: readonly Weight[]): string | undefined {
  const gain = sum(weights.map(({ weight }) => Math.abs(weight)));
  const perStep = GAIN_PER_STEP * point.length;
  if (gain <= perStep && weights.length) return undefined;
  if (!(gain > 0)) return "The weights are ill-conditioned: the nodes there lie too nearly in one plane.";
  if (gain <= Math.min(perStep * (1 + stepsFromNodes(space, point)), GREATEST_GAIN)) return undefined;
  return describeFault(space, weights, gain);
}

function describeFault(space: Space, weights: readonly Weight[], gain: number): string {
  const sorted = weights.toSorted((a, b) => a.weight - b.weight);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]].map(
    ({ node, weight }) => `${rounded(weight, 3)} for ${describeNode(space, node)}`,
  );
  return `The weights are ill-conditioned, ${most} and ${least}: for this distance the nodes there lie too close together or too nearly in one plane, and their noise would grow up to ${rounded(gain, 2)} times.`;
}

/** The same for the trend that `auto` carries on. Its reach is short, so the distance earns it no allowance. */
export function trendFault(space: Space, trend: readonly Weight[]): string | undefined {
  const gain = sum(trend.map(({ weight }) => Math.abs(weight)));
  return gain > GREATEST_TREND_GAIN * space.axes.length ? describeFault(space, trend, gain) : undefined;
}

/** The nodes of the border simplices that are slivers. Of many faces some are thin by chance, so more is asked of them. */
function borderSlivers(mesh: Mesh, steps: readonly number[]): number[][] {
  const thinnest = SLIVER * Math.min(1, 2 / mesh.hull.length);
  return mesh.hull.flatMap(({ simplex, opposite }) => {
    const corners = cornersOf(mesh, simplex);
    const apex = mesh.vertices[corners[opposite]];
    const slopes = steps.map((step, k) => barycentric(mesh, simplex, apex.with(k, apex[k] + step))[opposite] - 1);
    return Math.hypot(...slopes) * thinnest > 1 ? [corners.map((vertex) => vertex % mesh.nodeCount)] : [];
  });
}

/** Pairs of nodes far closer than chance would put any two. */
function closePairs({ axes, points, steps }: Space): number[][] {
  const share = Math.min(SLIVER, (0.002 / points.length) ** (1 / axes.length));
  return closeEarlier(
    points,
    axes.map(({ period }) => period !== undefined),
    steps.map((step) => share * step),
  ).flatMap((earlier, node) => earlier.map((other) => [other, node]));
}

/** For the grid's warnings: nodes that nearly coincide, or else slivers at its border. */
export function sliverWarnings(space: Space): string[] {
  if (space.nodes.length < 3) return [];
  const pairs = closePairs(space);
  const found = pairs.length || !("simplices" in space.cells) ? pairs : borderSlivers(space.cells, space.steps);
  if (!found.length) return [];
  const nodes = found[0].map((node) => describeNode(space, node));
  const others = found.length > 1 ? ` (and ${found.length - 1} more)` : "";
  return [
    warning(
      "poor-geometry",
      `the nodes ${listed(nodes, nodes.length)} ${pairs.length ? "nearly coincide, which makes a sliver" : "form a sliver at the grid's border"}${others}; an extrapolation that rests on it is refused as ill-conditioned, so remove one of them or add a node beside them`,
    ),
  ];
}
