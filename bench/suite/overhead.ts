/** The part `overhead`: what a call costs beyond the likelihood, and how long a cell with a fit and its corner plot takes. */
import { median } from "./measure.js";
import type { Options } from "./options.js";
import { dataDigest } from "./problems.js";
import { inOwnProcess } from "./processes.js";
import { recorded, type Run } from "./records.js";
import { figure, printTable } from "./table.js";

const PROBLEM = "gaussian_x1";
const MICROSECONDS = { ensemble: 1, nested: 3 };
const CELL_SECONDS = 0.5;

/** Rows for the table of targets. */
export function overheadRows({ results, folder }: Options): string[][] {
  function row(what: string, against: string, search: string, of: (run: Run) => number, aim: number, unit: string) {
    const runs = recorded(results, search, PROBLEM, dataDigest(PROBLEM, folder));
    const value = median(runs.map((run) => (run.verdict === "right" ? of(run) : Infinity)));
    const verdict = runs.length === 0 ? "not measured" : value < aim ? "met" : "MISSED";
    return [what, against, `< ${aim}${unit}`, figure(value, unit), verdict, PROBLEM];
  }
  const excess = (run: Run) => 1e6 * (run.seconds / run.calls - run.bareSeconds);
  return [
    ...Object.entries(MICROSECONDS).map(([search, aim]) =>
      row(`${search}: overhead a call`, "the bare likelihood", `${search}-overhead`, excess, aim, " µs"),
    ),
    row("fit and its corner plot", "", "fit-and-corner", (run) => run.seconds, CELL_SECONDS, " s"),
  ];
}

export function overhead(options: Options): void {
  for (const search of Object.keys(MICROSECONDS))
    inOwnProcess("overhead-job.ts", { problem: PROBLEM, search, options });
  inOwnProcess("corner-job.ts", { problem: PROBLEM, options });
  printTable("overhead", ["what", "against", "target", "measured", "verdict", "problem"], overheadRows(options));
}
