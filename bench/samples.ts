/** Time and memory of a million weighted samples of 10 parameters. Run with `npm run bench -- samples`. */
import * as fb from "fitbook";
import { Random } from "../src/math/random.js";
import { Samples } from "../src/result/samples.js";

const [ROWS, PARAMETERS] = [1_000_000, 10];
const random = new Random(1);
const column = (draw: () => number) => new Float64Array(ROWS).map(draw);
const peakMegabytes = () => process.resourceUsage().maxRSS / 1000;

// Loading Vega is no part of the cost of many samples.
await fb.plot.prior(fb.prior.normal(0, 1)).toSVG();
const before = peakMegabytes();
const samples = new Samples({
  model: fb.array(PARAMETERS, fb.prior.normal(0, 1)),
  kind: "weighted",
  columns: Array.from({ length: PARAMETERS }, () => column(() => random.normal())),
  weights: column(() => random.uniform()),
  logLikelihoods: column(() => -random.uniform()),
});

const tasks = {
  summary: () => String(samples.summary()),
  corner: () => fb.plot.corner(samples).toSVG(),
  covariance: () => samples.covariance(),
  highestDensityIntervals: () => samples.highestDensityIntervals(0.95),
};
for (const [name, task] of Object.entries(tasks)) {
  const start = process.cpuUsage();
  await task();
  const { user, system } = process.cpuUsage(start);
  const memory = `peak memory up by ${Math.round(peakMegabytes() - before)} MB`;
  console.log(`${name}: ${((user + system) / 1e6).toFixed(2)} s of CPU, ${memory}`);
}
