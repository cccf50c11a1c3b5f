/** One seeded run of a sampler or an optimiser. Ours and the peers' are judged by the same code. */
import * as fb from "fitbook";
import { isRight, score } from "../../test/problems/score.js";
import { CONTENDERS } from "./contenders.js";
import { FUNCTIONS } from "./functions.js";
import { bareSeconds, cpuSeconds, timedWithin, upTo } from "./measure.js";
import type { Options } from "./options.js";
import { logLikelihoodOf, probesOf, problemCalled } from "./problems.js";
import { pythonFor, runPeer } from "./python.js";
import type { Run } from "./records.js";

type Runner = (seed: number) => Promise<Omit<Run, "seed">>;

const WARM_UP_SECONDS = 1;

/** Repeats `task` on seeds that are not measured, for long enough that its code is compiled. */
export async function warmUp(task: (seed: number, signal: AbortSignal) => Promise<unknown>): Promise<void> {
  const end = cpuSeconds() + WARM_UP_SECONDS;
  for (let seed = 1001; cpuSeconds() < end; seed++)
    await timedWithin(2 * WARM_UP_SECONDS, (signal) => task(seed, signal));
}

function judgePosterior(result, problem, chainSize?: number) {
  const scored = score(result, problem);
  const hasEvidence = result.logEvidence !== undefined;
  const errors = {
    logEvidence: hasEvidence ? result.logEvidence - problem.answer().logEvidence : undefined,
    inErrors: Number.isNaN(scored.evidence) ? undefined : scored.evidence,
    mean: scored.mean,
    width: scored.width,
  };
  const effectiveSamples = chainSize ?? 1 / result.samples.weights.reduce((sum, weight) => sum + weight * weight, 0);
  return { verdict: isRight(scored) ? "right" : "wrong", errors, effectiveSamples } as const;
}

/** For one of our own samplers' results, which may own up to a fault. */
export function verdictOf(result, problem): Run["verdict"] {
  if (!result.diagnostics.converged) return "flagged";
  return isRight(score(result, problem)) ? "right" : "wrong";
}

const judgeCost = (cost: number, { rightBelow }) =>
  ({ verdict: cost <= rightBelow ? "right" : "wrong", errors: { cost } }) as const;

export async function ourSampler(search: string, name: string, { folder, limit }: Options): Promise<Runner> {
  const problem = problemCalled(name, folder);
  const { model, likelihood } = problem;
  const sampler = CONTENDERS[search].make(problem.answer().mean);
  const fit = (seed: number, signal: AbortSignal) => sampler.fit(model, likelihood, { seed, signal, progress: false });
  await warmUp(fit);
  const instances = probesOf(problem).map((vector) => model.instanceFromVector(vector));
  const bare = bareSeconds(logLikelihoodOf(problem), instances);
  return async (seed) => {
    const { value: result, seconds } = await timedWithin(limit, (signal) => fit(seed, signal));
    const cost = { calls: result.calls, seconds, bareSeconds: bare };
    if (result.status !== "complete") return { ...cost, verdict: "out of time" };
    const { kind, effectiveSampleSize } = result.samples;
    const judged = judgePosterior(result, problem, kind === "chain" ? effectiveSampleSize : undefined);
    return { ...cost, ...judged, verdict: result.diagnostics.converged ? judged.verdict : "flagged" };
  };
}

export async function peerSampler(search: string, name: string, { folder, limit, python }: Options): Promise<Runner> {
  const problem = problemCalled(name, folder);
  const { model } = problem;
  const { x, y, noise } = problem.likelihood.data ?? {};
  const probes = probesOf(problem);
  const job = {
    ...CONTENDERS[search].settings,
    search,
    problem: name,
    dimensions: model.dimensions,
    data: x && { x: [...x], y: [...y], noise: [...noise] },
    bounds: model.priors.map(({ lower, upper }) => [lower, upper]),
    logarithmic: model.priors.flatMap(({ family }, k) => (family === "logUniform" ? [k] : [])),
    centre: problem.answer().mean,
    probes,
    values: probes.map((vector) => logLikelihoodOf(problem)(model.instanceFromVector(vector))),
    limit,
  };
  return async (seed) => {
    const answer = runPeer(pythonFor(search, python), { ...job, seed });
    const { columns, weights, logEvidence, logEvidenceError, chainSize, isOutOfTime, ...cost } = answer;
    if (isOutOfTime) return { ...cost, verdict: "out of time" };
    const samples = { paths: model.paths, weights, column: (path: string) => columns[model.paths.indexOf(path)] };
    return { ...cost, ...judgePosterior({ samples, logEvidence, logEvidenceError }, problem, chainSize) };
  };
}

function probesIn(dimensions: number): Float64Array[] {
  const random = fb.random(1);
  return upTo(16).map(() => Float64Array.from({ length: dimensions }, () => random.normal()));
}

export async function ourOptimiser(search: string, name: string, { limit }: Options): Promise<Runner> {
  const { f, dimensions } = FUNCTIONS[name];
  const { make, settings } = CONTENDERS[search];
  const where = settings.bounds ? { bounds: settings.bounds } : { start: new Array(dimensions).fill(0) };
  const minimize = (seed: number, signal: AbortSignal) =>
    make([]).minimize(f, { ...where, seed, signal, progress: false });
  await warmUp(minimize);
  const bare = bareSeconds(f, probesIn(dimensions));
  return async (seed) => {
    const { value, seconds } = await timedWithin(limit, (signal) => minimize(seed, signal));
    const judged =
      value.status === "complete" ? judgeCost(value.cost, settings) : ({ verdict: "out of time" } as const);
    return { calls: value.calls, seconds, bareSeconds: bare, ...judged };
  };
}

export async function peerOptimiser(search: string, name: string, { limit, python }: Options): Promise<Runner> {
  const { f, dimensions } = FUNCTIONS[name];
  const { settings } = CONTENDERS[search];
  const probes = probesIn(dimensions);
  const job = {
    ...settings,
    search,
    problem: name,
    dimensions,
    limit,
    probes: probes.map((x) => [...x]),
    values: probes.map(f),
  };
  return async (seed) => {
    const { cost, isOutOfTime, ...rest } = runPeer(pythonFor(search, python), { ...job, seed });
    return { ...rest, ...(isOutOfTime ? { verdict: "out of time" } : judgeCost(cost, settings)) };
  };
}
