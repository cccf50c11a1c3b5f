/** The part `growth`: what ten times the size costs, and a normal posterior in 100 dimensions. */
import { contest } from "./contest.js";
import { median, upTo } from "./measure.js";
import type { Options } from "./options.js";
import { inOwnProcess } from "./processes.js";
import { figure, startTable } from "./table.js";

const SIZES = { "live points": 2000, steps: 5000, "data rows": 10_000, datasets: 100 };
const ROUNDS = 3;
const [MOST_TIME, MOST_MEMORY] = [12, 10];

export function growth(options: Options): void {
  const row = startTable("growth", {
    "ten times the": 0,
    from: 6,
    "CPU s": 22,
    "added MB": 22,
    [`within ${MOST_TIME}× and ${MOST_MEMORY}×`]: 0,
  });
  for (const [what, size] of Object.entries(SIZES)) {
    const runs = upTo(ROUNDS).map(() =>
      [size, 10 * size].map((own) => inOwnProcess("growth-job.ts", { what, size: own, warmUpSize: size })),
    );
    if (runs.flat().some((run) => !run)) continue;
    const [small, large] = [0, 1].map((which) => ({
      seconds: median(runs.map((pair) => pair[which].seconds)),
      megabytes: median(runs.map((pair) => pair[which].megabytes)),
    }));
    const ratio = (key: string) => large[key] / small[key];
    const change = (key: string) => `${figure(small[key])} → ${figure(large[key])} (${figure(ratio(key), "×")})`;
    const isMet = ratio("seconds") <= MOST_TIME && ratio("megabytes") <= MOST_MEMORY;
    row(what, figure(size), change("seconds"), change("megabytes"), isMet ? "met" : "MISSED");
  }
  const searches = options.searches.length > 0 ? options.searches : ["ensembleSlice", "nested-500"];
  contest("samplers", { ...options, problems: ["correlated_100"], searches, seeds: 1 });
}
