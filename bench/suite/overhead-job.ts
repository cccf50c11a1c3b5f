/** A process that times one search's fits of a problem once they are warm, each beside its bare likelihood. */
import { isRight, score } from "../../test/problems/score.js";
import { CONTENDERS } from "./contenders.js";
import { cpuSeconds, timed, upTo } from "./measure.js";
import { dataDigest, logLikelihoodOf, problemCalled } from "./problems.js";
import { record, type Run } from "./records.js";

/** A fit takes under a tenth of a second, so many are needed before all its code is compiled, and for a steady median. */
const [WARM_UP_FITS, FITS] = [20, 41];

const { search, problem: name, options } = JSON.parse(process.argv[2]);
const problem = problemCalled(name, options.folder);
const { model, likelihood } = problem;
const logLikelihood = logLikelihoodOf(problem);
const fit = (seed: number) => CONTENDERS[search].make([]).fit(model, likelihood, { seed, progress: false });

/** The time of a call at the posterior's points. The machine's speed drifts, so it is taken afresh for each fit. */
function bareSeconds(instances: readonly unknown[], calls: number): number {
  const started = cpuSeconds();
  let sum = 0;
  for (let i = 0; i < calls; i++) sum += logLikelihood(instances[i % instances.length]);
  // Using the sum keeps the compiler from dropping the calls.
  return Number.isNaN(sum) ? NaN : (cpuSeconds() - started) / calls;
}

const instances = (await fit(1000)).samples.draw(64, { seed: 1 });
for (const seed of upTo(WARM_UP_FITS)) bareSeconds(instances, (await fit(1000 + seed)).calls);
const runs: Run[] = [];
for (const seed of upTo(FITS)) {
  const { value: result, seconds } = await timed(() => fit(seed));
  const { calls, diagnostics } = result;
  const bare = bareSeconds(instances, calls);
  const verdict = !diagnostics.converged ? "flagged" : isRight(score(result, problem)) ? "right" : "wrong";
  runs.push({ seed, calls, seconds, bareSeconds: bare, verdict });
}
record(options.results, { search: `${search}-overhead`, problem: name, data: dataDigest(name, options.folder), runs });
