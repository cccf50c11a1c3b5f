import { findNeighbours } from "../../math/neighbours/nearest.js";
import type { Arena, Graph } from "./particles.js";

/** Distances are in shares of each coordinate's width, so that they do not depend on units. */
function unitsOf({ widths }: Arena): Float64Array {
  return widths.map((width) => (width > 0 ? width : Infinity));
}

/** Writes positions in those shares. */
export function toShares(arena: Arena, positions: Float64Array, shares: Float64Array): Float64Array {
  const units = unitsOf(arena);
  for (let at = 0; at < positions.length; at++) shares[at] = positions[at] / units[at % units.length];
  return shares;
}

/** Links each particle to the `k` nearest by the `p`-norm, of which it is one itself. */
export function nearestNeighbours(
  arena: Arena,
  count: number,
  k: number,
  p: number,
): (positions: Float64Array, random: unknown, previous?: Graph) => Graph {
  const others = k - 1;
  const metric = { units: unitsOf(arena), p };
  const distances = new Float64Array(count * others);
  return (positions, _, previous) => {
    const graph = previous ?? {
      starts: Int32Array.from({ length: count + 1 }, (_, i) => i * others),
      members: new Int32Array(count * others),
    };
    if (others > 0) findNeighbours(positions, metric, { members: graph.members, distances }, previous !== undefined);
    return graph;
  };
}
