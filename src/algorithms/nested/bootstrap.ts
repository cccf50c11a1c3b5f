import { allRows, negated, sortFalling } from "../../math/lists.js";
import type { Random } from "../../math/random.js";
import { possibleVolume, type Run } from "./run.js";

/** The error then has an error of 7%. */
const ROUNDS = 100;

/** A run taken apart into threads: a point, the one that replaced it, and so on, each a run with one live point. */
interface Threads {
  readonly threadOf: Int32Array;
  /** Whether a point is its thread's last. */
  readonly isLast: Uint8Array;
  /** Threads that start at one level are numbered together, from `from` to before `to`. */
  readonly cohorts: readonly { readonly birth: number; readonly from: number; readonly to: number }[];
}

/**
 * The scatter of ln Z over runs made of threads drawn with replacement (Higson et al. 2018; Buchner 2021). Unlike the
 * formula from the live-point counts, it takes the scatter from the run itself.
 */
export function bootstrapError(run: Run, logEvidence: number, random: Random): number {
  const threads = unweave(run);
  const start = possibleVolume(run);
  const copies = new Int32Array(threads.cohorts[threads.cohorts.length - 1].to);
  let [sum, squares] = [0, 0];
  for (let round = 0; round < ROUNDS; round++) {
    copies.fill(0);
    for (const { from, to } of threads.cohorts)
      for (let i = from; i < to; i++) copies[from + random.integer(to - from)]++;
    const offset = Math.log(evidenceOf(run, threads, copies, start.logVolume - logEvidence));
    sum += offset;
    squares += offset * offset;
  }
  return Math.sqrt(Math.max(0, squares - (sum * sum) / ROUNDS) / (ROUNDS - 1) + start.variance);
}

function unweave({ count, logLikelihoods, births }: Run): Threads {
  const byBirth = sortFalling(allRows(count), negated(births));
  const threadOf = new Int32Array(count);
  const isLast = new Uint8Array(count).fill(1);
  const cohorts: { birth: number; from: number; to: number }[] = [];
  let [threads, parent] = [0, 0];
  for (const point of byBirth) {
    const birth = births[point];
    while (logLikelihoods[parent] < birth) parent++;
    if (logLikelihoods[parent] === birth) {
      threadOf[point] = threadOf[parent];
      isLast[parent++] = 0;
      continue;
    }
    if (cohorts.at(-1)?.birth !== birth) cohorts.push({ birth, from: threads, to: threads });
    threadOf[point] = threads;
    cohorts[cohorts.length - 1].to = ++threads;
  }
  return { threadOf, isLast, cohorts };
}

/** The evidence, times e^`logScale`, of the run in which each thread comes `copies` times. */
function evidenceOf(run: Run, { threadOf, isLast, cohorts }: Threads, copies: Int32Array, logScale: number): number {
  const { count, logLikelihoods } = run;
  let evidence = 0;
  let logVolume = logScale;
  let live = 0;
  let cohort = 0;
  for (let first = 0, end = 0; first < count; first = end) {
    const level = logLikelihoods[first];
    for (; cohort < cohorts.length && cohorts[cohort].birth < level; cohort++)
      live += cohorts[cohort].to - cohorts[cohort].from;
    let deaths = 0;
    let ended = 0;
    for (; end < count && logLikelihoods[end] === level; end++) {
      deaths += copies[threadOf[end]];
      ended += copies[threadOf[end]] * isLast[end];
    }
    if (deaths === 0) continue;
    // Copies of one point stand for separate deaths, but a true plateau takes its share of the live points at once.
    const shrinkage = live === ended ? Infinity : end - first > 1 ? -Math.log1p(-deaths / live) : deaths / live;
    evidence -= Math.exp(level + logVolume) * Math.expm1(-shrinkage);
    logVolume -= shrinkage;
    live -= ended;
  }
  return evidence;
}
