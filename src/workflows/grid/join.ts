/** Joins the fits of the cells into the fit of the whole. */
import { concatenate } from "../../math/lists.js";
import { logSumExp } from "../../math/logarithms.js";
import type { Model } from "../../model/model.js";
import type { History } from "../../result/record.js";
import type { Result } from "../../result/result.js";
import { Samples } from "../../result/samples.js";
import type { GridCell } from "./cell.js";

export interface Evidence {
  readonly logEvidence: number;
  readonly logEvidenceError: number;
  readonly shares: readonly { probability: number; probabilityError: number }[];
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

/**
 * Z = Σ wᵢ Zᵢ, where wᵢ is a cell's share of the prior. The cells' errors are independent, and so are those of the
 * shares that assertions allow, whose logarithms have `allowedVariances`.
 */
export function joinEvidence(cells: readonly GridCell[], allowedVariances: readonly number[]): Evidence {
  const terms = cells.map(
    ({ result, priorProbability }) => Math.log(priorProbability) + (result?.logEvidence ?? -Infinity),
  );
  const logEvidence = logSumExp(terms);
  const shares = terms.map((term) => Math.exp(term - logEvidence));
  const fitVariances = cells.map(({ result }) => (result?.logEvidenceError ?? 0) ** 2);
  // An allowed share enters both Z and the normalisation of the prior, so ∂ ln Z / ∂ ln share = pᵢ − wᵢ.
  const variance = sum(
    shares.map((p, i) => p ** 2 * fitVariances[i] + (p - cells[i].priorProbability) ** 2 * allowedVariances[i]),
  );
  // ∂pᵢ / ∂ ln(wⱼZⱼ) = pᵢ (δᵢⱼ − pⱼ).
  const termVariances = fitVariances.map((own, i) => own + allowedVariances[i]);
  const all = sum(shares.map((p, i) => p ** 2 * termVariances[i]));
  const errorOf = (p: number, i: number) => p * Math.sqrt(Math.max(0, all + (1 - 2 * p) * termVariances[i]));
  return {
    logEvidence,
    logEvidenceError: Math.sqrt(variance),
    shares: shares.map((probability, i) => ({ probability, probabilityError: errorOf(probability, i) })),
  };
}

/** Columns of a cell's parameters as the whole model's. A cell may fix a parameter, and counts its choices from 0. */
export function inWholeModel(
  model: Model,
  { steps, result }: GridCell,
  columns: readonly Float64Array[],
): Float64Array[] {
  const own = new Map(result!.model.paths.map((path, k) => [path, columns[k]]));
  const { priors } = model;
  return model.paths.map((path, k) => {
    const column = own.get(path);
    if (!column) return new Float64Array(columns[0].length).fill(steps[path].lower);
    return priors[k].choices && Object.hasOwn(steps, path) ? column.map((index) => index + steps[path].lower) : column;
  });
}

/** Every cell's samples, weighted by its probability. */
export function joinSamples<T>(model: Model<T>, cells: readonly GridCell<T>[]): Samples<T> {
  const parts = cells.flatMap((cell) => {
    if (!cell.probability) return [];
    const { set } = cell.result!.samples;
    return [{ ...set, share: cell.probability, columns: inWholeModel(model, cell, set.columns) }];
  });
  const joined = (take: (part: (typeof parts)[number]) => Float64Array) => concatenate(parts.map(take));
  return new Samples({
    model,
    kind: "weighted",
    columns: model.paths.map((_, k) => joined(({ columns }) => columns[k])),
    weights: joined(({ weights, share }) => weights.map((weight) => weight * share)),
    logLikelihoods: joined(({ logLikelihoods }) => logLikelihoods),
    effectiveSampleSize: 1 / sum(parts.map(({ share, effectiveSampleSize }) => share ** 2 / effectiveSampleSize)),
  });
}

/** The best cost so far, had the cells been fitted one after another. */
export function joinHistories(results: readonly Result[]): History {
  let [calls, best] = [0, Infinity];
  return {
    calls: Float64Array.from(results, (result) => (calls += result.calls)),
    bestCost: Float64Array.from(results, (result) => (best = Math.min(best, -result.maxLogLikelihood))),
  };
}
