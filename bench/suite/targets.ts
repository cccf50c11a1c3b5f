/** The speed targets, from the results file. */
import { CONTENDERS, SAMPLING_PEERS } from "./contenders.js";
import { geometricMean } from "./measure.js";
import type { Options } from "./options.js";
import { overheadRows } from "./overhead.js";
import { dataDigest } from "./problems.js";
import { recorded, type Run } from "./records.js";
import { type Measure, standing } from "./standing.js";
import { figure, printTable } from "./table.js";

/** `mean` is for the geometric mean of ours ÷ theirs over the problems, and `each` for every one of them. */
interface Target {
  search: string;
  peers: string[];
  measure: Measure;
  mean?: number;
  each?: number;
}

const TARGETS: Target[] = [
  { search: "nested", peers: ["dynesty"], measure: "rate", mean: 30, each: 10 },
  { search: "dynamicNested", peers: ["dynesty"], measure: "rate", mean: 30, each: 10 },
  { search: "dynamicNested", peers: ["dynesty-dynamic"], measure: "rate", mean: 30, each: 10 },
  { search: "reactiveNested", peers: ["ultranest"], measure: "rate", mean: 15 },
  { search: "importanceNested", peers: ["nautilus"], measure: "rate", mean: 50 },
  { search: "importanceNested", peers: ["nautilus"], measure: "calls", mean: 0.7, each: 1 },
  { search: "fit", peers: SAMPLING_PEERS, measure: "callsPerSample", each: 1 },
  { search: "ensemble", peers: ["emcee"], measure: "rate", mean: 30 },
  { search: "ensemble-ball", peers: ["emcee"], measure: "rate", mean: 30 },
  { search: "ensembleSlice", peers: ["zeus"], measure: "rate", mean: 30 },
  { search: "ensembleSlice-ball", peers: ["zeus"], measure: "rate", mean: 30 },
  { search: "swarm-global", peers: ["pyswarms-global"], measure: "speed", mean: 3 },
  { search: "swarm-ring", peers: ["pyswarms-ring"], measure: "speed", mean: 3 },
  { search: "cmaes", peers: ["cma"], measure: "speed", mean: 10 },
  { search: "cmaes", peers: ["cma"], measure: "calls", mean: 1.2 },
];

const WORDS = { rate: "ESS/s", speed: "speed", calls: "calls", callsPerSample: "calls/ESS" };
const isHigherBetter = (measure: Measure) => measure === "rate" || measure === "speed";

/** A ratio, if both sides have an answer. A peer that ran out of time gives only a bound, which enters no mean. */
export function compare(
  measure: Measure,
  ours: Run[],
  peers: Record<string, Run[]>,
): { ratio?: number; bound?: number; text: string } | undefined {
  const entered = Object.entries(peers).filter(([, runs]) => runs.length > 0);
  if (ours.length === 0 || entered.length === 0) return undefined;
  const [best] = entered
    .map(([name, runs]) => ({ name, value: standing(runs, measure, false) }))
    .filter(({ value }) => !Number.isNaN(value))
    .sort((a, b) => (isHigherBetter(measure) ? b.value - a.value : a.value - b.value));
  const own = standing(ours, measure, true);
  if (own === 0 || own === Infinity) return { ratio: own, text: "ours not right" };
  if (best) {
    const ratio = own / best.value;
    return { ratio, text: figure(ratio, "×") + (Object.keys(peers).length > 1 ? ` (${best.name})` : "") };
  }
  const cut = entered.flatMap(([, runs]) => runs).find(({ verdict }) => verdict === "out of time");
  if (!cut) return { text: "peer wrong" };
  if (measure === "calls") return { bound: own / cut.calls, text: `<${figure(own / cut.calls, "×")}` };
  return {
    text: isHigherBetter(measure)
      ? `>${figure(cut.seconds * standing(ours, "speed", true), "×")} in time`
      : "peer out of time",
  };
}

export function targetRow(
  { search, peers, measure, mean, each }: Target,
  runsOf: (search: string, problem: string) => Run[],
): string[] {
  const { problems } = CONTENDERS[peers[0]];
  const compared = problems.flatMap((problem) => {
    const theirs = Object.fromEntries(peers.map((peer) => [peer, runsOf(peer, problem)]));
    const found = compare(measure, runsOf(search, problem), theirs);
    return found ? [{ problem, ...found }] : [];
  });
  const missing = problems.filter((name) => !compared.some(({ problem }) => problem === name));
  const ratios = compared.flatMap(({ ratio }) => ratio ?? []);
  const [sign, worst] = isHigherBetter(measure) ? ["≥", Math.min(...ratios)] : ["≤", Math.max(...ratios)];
  const meets = (value: number, aim?: number) => aim === undefined || (sign === "≥" ? value >= aim : value <= aim);
  const isMet = meets(geometricMean(ratios), mean) && meets(worst, each);
  // A peer that was stopped before it had made as many calls as we did leaves that problem open.
  const isWhole =
    compared.every(({ bound }) => bound === undefined || meets(bound, each)) &&
    peers.every((peer) =>
      CONTENDERS[peer].problems.every(
        (problem) => runsOf(peer, problem).length > 0 && runsOf(search, problem).length > 0,
      ),
    );
  return [
    `${search}: ${WORDS[measure]}`,
    peers.length > 1 ? "the best peer" : peers[0],
    [mean && `mean ${sign} ${mean}×`, each && `each ${sign} ${each}×`].filter(Boolean).join(", "),
    ...(ratios.length === 0
      ? ["–", "not measured"]
      : [
          `${figure(geometricMean(ratios), "×")} over ${ratios.length} of ${problems.length}`,
          (isMet ? "met" : "MISSED") + (isWhole ? "" : " so far"),
        ]),
    [
      ...compared.map(({ problem, text }) => `${problem} ${text}`),
      ...(compared.length > 0 && missing.length > 0 ? [`not run: ${missing.join(", ")}`] : []),
    ].join("; "),
  ];
}

export function printTargets(options: Options): void {
  const runsOf = (search: string, problem: string) =>
    recorded(options.results, search, problem, dataDigest(problem, options.folder));
  const rows = [...TARGETS.map((target) => targetRow(target, runsOf)), ...overheadRows(options)];
  printTable("targets", ["what", "against", "target", "measured", "verdict", "by problem"], rows);
}
