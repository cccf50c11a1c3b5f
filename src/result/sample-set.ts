import { formatCount } from "../common/text.js";
import { dividedBy } from "../math/lists.js";
import { kishSize, totalWeight } from "../math/weighted.js";
import type { Model } from "../model/model.js";
import { quantitiesOf, type Quantity } from "./quantity.js";

/**
 * `"weighted"` samples are independent draws with weights, and a `"chain"` is correlated draws. A `"trail"` is points
 * that a search visited, which are not a posterior: an optimiser's path, prior draws, or a run stopped too early.
 */
export type SamplesKind = "weighted" | "chain" | "trail";

/** Whether samples can be trusted. It stays with them through subsets, joins and files. */
export interface Verdict {
  readonly converged: boolean;
  readonly warnings: readonly string[];
}

/** What samples are made from. The arrays are kept, not copied. */
export interface SamplesParts<T> {
  /** Without one, an instance is a record by path. */
  readonly model?: Model<T>;
  /** What each column holds; by default, the model's parameters. */
  readonly quantities?: readonly Quantity[];
  readonly kind: SamplesKind;
  readonly columns: readonly Float64Array[];
  /** They need not sum to 1. */
  readonly weights: Float64Array;
  readonly logLikelihoods: Float64Array;
  /** A chain must give it; otherwise it is Kish's. */
  readonly effectiveSampleSize?: number;
  /** So many walkers take turns row by row. By default 1. */
  readonly walkers?: number;
  readonly verdict?: Verdict;
  /** Marks of the runs that the rows came from, by which a join avoids counting one twice. */
  readonly sources?: readonly string[];
}

/** Parts that have been checked, with the defaults filled in and weights that sum to 1. */
export type SampleSet<T> = Required<Omit<SamplesParts<T>, "model">> & Pick<SamplesParts<T>, "model">;

/** Checks the parts and fills in their defaults. */
export function completeParts<T>(parts: SamplesParts<T>): SampleSet<T> {
  const { model, kind, columns, logLikelihoods } = parts;
  const quantities = parts.quantities ?? (model ? quantitiesOf(model) : []);
  if (columns.length !== quantities.length) {
    throw new RangeError(`samples: got ${columns.length} columns for ${quantities.length} paths.`);
  }
  if ([...columns, logLikelihoods].some(({ length }) => length !== parts.weights.length)) {
    throw new RangeError(`samples: every column needs one entry for each of the ${parts.weights.length} weights.`);
  }
  if (kind === "chain" && parts.effectiveSampleSize === undefined) {
    throw new TypeError("samples: a chain's draws are correlated, so it needs an effectiveSampleSize.");
  }
  const weights = normalise(parts.weights, kind);
  return {
    model,
    quantities,
    kind,
    columns,
    weights,
    logLikelihoods,
    effectiveSampleSize: kind === "trail" ? 0 : (parts.effectiveSampleSize ?? kishSize(weights)),
    walkers: parts.walkers ?? 1,
    verdict: parts.verdict ?? { converged: true, warnings: [] },
    sources: parts.sources ?? [fingerprint([logLikelihoods, ...columns.slice(0, 3)])],
  };
}

function normalise(weights: Float64Array, kind: SamplesKind): Float64Array {
  checkWeights(weights);
  const total = totalWeight(weights);
  // Dividing again would change the last bits of weights that were read back from a file.
  if (Math.abs(total - 1) < 1e-14) return weights;
  if (total > 0) return dividedBy(weights, total);
  if (kind === "trail") return weights.map(() => 1 / weights.length);
  throw new RangeError(`samples: none of the ${formatCount(weights.length)} has any weight, so they are no posterior.`);
}

function checkWeights(weights: Float64Array): void {
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] >= 0 && weights[i] < Infinity) continue;
    throw new RangeError(`samples: weights must be finite and 0 or more, but sample ${i} has ${weights[i]}.`);
  }
}

/** A hash (FNV-1a) of up to 256 rows: the same for a run repeated with its seed, or read back from a file. */
function fingerprint(columns: readonly Float64Array[]): string {
  const { length } = columns[0];
  const bytes = new DataView(new ArrayBuffer(8));
  let hash = 0x811c9dc5;
  for (const column of columns) {
    for (let row = length - 1; row >= 0; row -= Math.ceil(length / 256)) {
      bytes.setFloat64(0, column[row]);
      for (let i = 0; i < 8; i++) hash = Math.imul(hash ^ bytes.getUint8(i), 0x01000193);
    }
  }
  return (hash >>> 0).toString(16);
}
