/** A process that times a cell with `fb.fit` and its corner plot, in a real kernel, from its request to its last output. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startKernel } from "../../src/kernel/client.js";
import { upTo } from "./measure.js";
import { dataDigest, problemCalled } from "./problems.js";
import { record, type Run } from "./records.js";
import { verdictOf } from "./runners.js";

const [WARM_UP_CELLS, CELLS] = [2, 5];

const { problem: name, options } = JSON.parse(process.argv[2]);
const problem = problemCalled(name, options.folder);
const { x, y } = problem.likelihood.data;

const SETUP = `import * as fb from "fitbook";
class Gaussian {
  constructor(public c = 0, public N = 1, public sigma = 1) {}
  profile(x: number) {
    return (this.N / (this.sigma * Math.sqrt(2 * Math.PI))) * Math.exp(-0.5 * ((x - this.c) / this.sigma) ** 2);
  }
}
const { uniform, logUniform } = fb.prior;
const model = fb.model(Gaussian, { c: uniform(0, 100), N: logUniform(0.01, 100), sigma: uniform(0, 30) });
const data = fb.data({ x: ${JSON.stringify([...x])}, y: ${JSON.stringify([...y])}, noise: 0.04 });
const analysis = fb.analysis.gaussian(data, (g: Gaussian, x) => g.profile(x));`;
const cell = (seed: number) => `const result = await fb.fit(model, analysis, { seed: ${seed} });
fb.plot.corner(result);`;
const REPORT = `const { samples, calls, diagnostics, logEvidence, logEvidenceError } = result;
const columns = samples.paths.map((path) => [...samples.column(path)]);
const report = { calls, diagnostics, logEvidence, logEvidenceError, columns, weights: [...samples.weights] };
(await import("node:fs")).writeFileSync("report.json", JSON.stringify(report));`;

const folder = mkdtempSync(join(tmpdir(), "fitbook-bench-"));
const kernel = await startKernel(folder);

/** Gives the seconds by the clock, which is what a user waits. */
async function execute(code: string): Promise<number> {
  const started = performance.now();
  const reply = await kernel.request("execute_request", { code });
  if (reply.status !== "ok") throw new Error(`${code}\n${reply.evalue}`);
  return (performance.now() - started) / 1000;
}

async function runCell(seed: number): Promise<Run> {
  const seconds = await execute(cell(seed));
  await execute(REPORT);
  const { calls, diagnostics, columns, weights, ...evidence } = JSON.parse(
    readFileSync(join(folder, "report.json"), "utf8"),
  );
  const { paths } = problem.model;
  const samples = { paths, weights, column: (path: string) => columns[paths.indexOf(path)] };
  return { seed, calls, seconds, verdict: verdictOf({ samples, diagnostics, ...evidence }, problem) };
}

try {
  await execute(SETUP);
  const runs: Run[] = [];
  for (const seed of upTo(WARM_UP_CELLS + CELLS)) runs.push(await runCell(seed));
  console.error(`Seconds for each cell in turn: ${runs.map((run) => run.seconds.toFixed(2)).join(", ")}`);
  const data = dataDigest(name, options.folder);
  record(options.results, { search: "fit-and-corner", problem: name, data, runs: runs.slice(WARM_UP_CELLS) });
} finally {
  await kernel.close();
  rmSync(folder, { recursive: true });
}
