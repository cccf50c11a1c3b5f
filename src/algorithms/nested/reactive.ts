import { kishSize } from "../../math/weighted.js";
import type { Strategy } from "./batches.js";
import { bootstrapError } from "./bootstrap.js";
import { shareOfTargets, type Targets } from "./dynamic.js";
import type { Integral, Run } from "./run.js";
import { across, forMeans, MARGIN, pointAt, TAIL, toAdd, type Widening } from "./widening.js";

export interface ReactiveSettings extends Targets {
  readonly livePoints: number;
  readonly clusterLivePoints: number;
}

export interface ReactiveNotes {
  /** The most clusters that the live points formed. */
  clusters: number;
  /** The level from which they had too few live points, until a batch has seen to it. */
  crowdedFrom?: number;
  /** The bootstrapped error of ln Z, as of the last batch. */
  error?: number;
}

/**
 * Reactive nested sampling (Buchner 2021): each target that is missed says where live points are short, and by how
 * many. Clusters come first, then the evidence, then the posterior, as each batch also helps the targets after it.
 */
export function byTargets(settings: ReactiveSettings): Strategy<ReactiveNotes> {
  const fewest = settings.livePoints >> 1;

  function forClusters(notes: ReactiveNotes, run: Run): Widening | undefined {
    const { crowdedFrom, clusters } = notes;
    if (crowdedFrom === undefined) return undefined;
    notes.crowdedFrom = undefined;
    const livePoints = toAdd(
      settings.livePoints,
      (clusters * settings.clusterLivePoints) / settings.livePoints,
      fewest,
    );
    return { first: run.logLikelihoods.findIndex((level) => level >= crowdedFrom), last: run.count - 1, livePoints };
  }

  function forEvidence(error: number, integral: Integral): Widening | undefined {
    if (error <= settings.evidenceError) return undefined;
    const last = pointAt(integral.weights, 1 - TAIL);
    const have = Math.min(integral.livePoints[0], integral.livePoints[pointAt(integral.weights, 0.5)]);
    return { first: 0, last, livePoints: toAdd(have, MARGIN * (error / settings.evidenceError) ** 2, fewest) };
  }

  return {
    init: () => ({ clusters: 1 }),
    shareDone: (integral) => shareOfTargets(integral, settings),

    watch(notes, { level }, { bound }) {
      const clusters = bound.friends?.clusters ?? 1;
      notes.clusters = Math.max(notes.clusters, clusters);
      if (clusters * settings.clusterLivePoints > settings.livePoints) notes.crowdedFrom ??= level;
    },

    next(notes, run, integral, random) {
      const error = (notes.error = bootstrapError(run, integral.logEvidence, random));
      const { effectiveSamples, livePoints } = settings;
      return (
        forClusters(notes, run) ??
        forEvidence(error, integral) ??
        across(integral.weights, integral, effectiveSamples / kishSize(integral.weights), livePoints) ??
        forMeans(run, integral, effectiveSamples, livePoints)
      );
    },
  };
}
