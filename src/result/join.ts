import { describeValue, listNames } from "../common/text.js";
import { concatenate } from "../math/lists.js";
import { Marginal } from "./marginal.js";
import type { SampleSet, SamplesParts } from "./sample-set.js";

/** Independent runs of one posterior as one set. Each counts in proportion to its effective size, and the sizes add. */
export function joinSets<T>(owner: string, sets: readonly SampleSet<T>[]): SamplesParts<T> {
  const [first] = sets;
  const aligned = sets.map((set) => alignColumns(owner, set, first));
  const trails = sets.filter(({ kind }) => kind === "trail").length;
  if (trails > 0 && trails < sets.length) {
    throw new TypeError(`${owner}: a trail is not a posterior, so it cannot be joined to one. Leave the trail out.`);
  }
  const sources = sets.flatMap((set) => set.sources);
  if (trails === 0 && new Set(sources).size < sources.length) {
    throw new RangeError(
      `${owner}: some of these samples come from the same run, which would count twice. ` +
        `Join runs with different seeds; to combine parts of one run, use filter with one condition for both.`,
    );
  }

  const shares = sets.map((set) => (trails > 0 ? set.weights.length : set.effectiveSampleSize));
  const disputed = trails > 0 ? [] : first.quantities.filter((_, i) => disagree(aligned, i)).map(({ path }) => path);
  const warnings = [...new Set(sets.flatMap(({ verdict }) => verdict.warnings))];
  if (disputed.length > 0) {
    warnings.push(
      `The joined runs disagree on ${listNames(disputed, 5)} by more than their effective sizes allow. ` +
        `Check that they fit the same model to the same data, and run each for longer.`,
    );
  }
  return {
    model: first.model,
    quantities: first.quantities,
    kind: sets.some(({ kind }) => kind === "chain") ? "chain" : first.kind,
    columns: first.columns.map((_, i) => concatenate(aligned.map(({ columns }) => columns[i]))),
    weights: concatenate(sets.map(({ weights }, i) => weights.map((weight) => weight * shares[i]))),
    logLikelihoods: concatenate(sets.map(({ logLikelihoods }) => logLikelihoods)),
    effectiveSampleSize: sets.reduce((sum, set) => sum + set.effectiveSampleSize, 0),
    verdict: { converged: disputed.length === 0 && sets.every(({ verdict }) => verdict.converged), warnings },
    sources,
  };
}

function alignColumns<T>(owner: string, set: SampleSet<T>, first: SampleSet<T>): SampleSet<T> {
  const pathsOf = ({ quantities }: SampleSet<T>) => quantities.map(({ path }) => path);
  const paths = pathsOf(set);
  const indices = pathsOf(first).map((path) => paths.indexOf(path));
  if (paths.length !== indices.length || indices.includes(-1)) {
    throw new RangeError(
      `${owner}: the samples must have the same paths, but one has ${listNames(pathsOf(first))} ` +
        `and another ${listNames(paths)}. Use withPaths to keep those they share.`,
    );
  }
  first.quantities.forEach(({ path, choices, period }, i) => {
    const other = set.quantities[indices[i]];
    if (JSON.stringify([choices, period]) === JSON.stringify([other.choices, other.period])) return;
    throw new RangeError(
      `${owner}: the samples give ${describeValue(path)} different choices or periods. Use withoutPaths to leave it out.`,
    );
  });
  return { ...set, quantities: first.quantities, columns: indices.map((i) => set.columns[i]) };
}

/** Honest runs differ by this many Monte Carlo errors less than once in a million comparisons. */
const DISAGREEMENT = 5;

/** Whether any two runs' means of a column, or frequencies of a choice, are further apart than chance allows. */
function disagree<T>(sets: readonly SampleSet<T>[], column: number): boolean {
  const estimates = sets.map((set) => meansAndVariances(set, column));
  return sets.some((a, i) =>
    sets.slice(0, i).some((b, j) =>
      estimates[i].some(([mean, variance], k) => {
        const [otherMean, otherVariance] = estimates[j][k];
        const error = Math.sqrt(
          Math.max(variance, otherVariance) * (1 / a.effectiveSampleSize + 1 / b.effectiveSampleSize),
        );
        return Math.abs(mean - otherMean) > DISAGREEMENT * error + 1e-12 * Math.abs(mean);
      }),
    ),
  );
}

/** The features by which runs are compared: the value, or each choice, or an angle's sine and cosine. */
function meansAndVariances<T>({ quantities, columns, weights }: SampleSet<T>, index: number): [number, number][] {
  const [quantity, column] = [quantities[index], columns[index]];
  if (quantity.choices) return new Marginal(quantity, column, weights).frequencies().map((p) => [p, p * (1 - p)]);
  const { period } = quantity;
  const features = period
    ? [Math.sin, Math.cos].map((wave) => column.map((value) => wave((2 * Math.PI * value) / (period[1] - period[0]))))
    : [column];
  return features.map((values) => {
    const marginal = new Marginal({ ...quantity, period: undefined }, values, weights);
    return [marginal.mean(), marginal.standardDeviation() ** 2];
  });
}
