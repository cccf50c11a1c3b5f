import type { Audit } from "../../algorithms/nested/audit.js";
import type { BatchOutput } from "../../algorithms/nested/batches.js";
import type { Targets } from "../../algorithms/nested/dynamic.js";
import type { NestedOutput } from "../../algorithms/nested/nested.js";
import { integrate } from "../../algorithms/nested/run.js";
import { VOLUME_ERROR_LIMIT, volumeNoiseOf } from "../../algorithms/nested/volume-noise.js";
import { Samples } from "../../result/samples.js";
import { caution, fatal, type Finding } from "../../result/verdict/finding.js";
import { checkEffectiveSize, checkFlatness } from "../../result/verdict/verdict.js";
import type { Problem, Report } from "../search.js";

/** Until the live points could add less than this to ln Z, the run has not reached the bulk of the posterior. */
const UNREACHED = 3;
const INSERTION_LIMIT = 3;
const AUDIT_LIMIT = 3;
/** Of the correlation between new points and their origins, averaged over the run: it adds twice this to the variance. */
const MEMORY_LIMIT = 0.2;

/** Turns a nested sampling run into samples, an evidence and findings. */
export function reportNested<T>(
  { model, columnsOf }: Problem<T>,
  output: NestedOutput,
  isComplete: boolean,
  lever = "livePoints",
): Report<T> {
  const { run, remaining, insertionZ, audit } = output;
  const { logEvidence, logEvidenceError, information, weights, ...course } = integrate(run);
  const { logLikelihoods, births, priorDraws } = run;
  const nestedRun = { ...course, births, priorDraws };
  const isPosterior = isComplete || remaining < UNREACHED;
  const columns = columnsOf(run.points);
  const samples = new Samples({ model, kind: isPosterior ? "weighted" : "trail", columns, weights, logLikelihoods });
  if (!isPosterior) return { samples, nestedRun, findings: [], figures: { insertionZ } };

  const findings = [...checkSampler(output), ...checkEffectiveSize(samples.effectiveSampleSize, `Raise ${lever}.`)];
  // A run that has already failed needs no lesser reason.
  if (findings.length === 0) {
    const errors = columns.map((column) => volumeNoiseOf(column, weights, course.livePoints).error);
    findings.push(...checkVolumes(model.paths, errors));
  }
  if (isComplete && remaining > 1) {
    findings.push(fatal("The run stopped while most of the evidence could still lie ahead. Lower tolerance."));
  }
  if (run.priorDraws === run.possibleDraws) findings.push(...checkFlatness(logLikelihoods));
  if (audit) findings.push(...checkAudit(audit, logEvidence, logEvidenceError));
  const kept = audit?.overrules ? audit : { logEvidence, error: logEvidenceError };
  const figures = { insertionZ, information: information + logEvidence - kept.logEvidence };
  return { samples, logEvidence: kept.logEvidence, logEvidenceError: kept.error, nestedRun, findings, figures };
}

function checkVolumes(paths: readonly string[], errors: readonly number[]): Finding[] {
  const worst = Math.max(...errors);
  if (!(worst > VOLUME_ERROR_LIMIT)) return [];
  return [
    caution(
      `${paths[errors.indexOf(worst)]} keeps changing as the likelihood rises, as in a funnel, so the noise in the run's ` +
        `volumes makes its mean uncertain by ${worst.toFixed(2)} of its standard deviation. The effective sample size ` +
        "leaves that out. Raise livePoints, or use fb.search.importanceNested().",
    ),
  ];
}

function checkAudit(audit: Audit, logEvidence: number, error: number): Finding[] {
  const quote = (value: number, within: number) => `${value.toFixed(2)} ± ${within.toPrecision(2)}`;
  const both =
    `The live points gave ln Z = ${quote(logEvidence, error)}, but fresh draws around the posterior gave ` +
    `${quote(audit.logEvidence, audit.error)}.`;
  const remedy = "Raise livePoints, or use fb.search.importanceNested().";
  const findings: Finding[] = [];
  // Uneven draws have faults of their own.
  if (audit.mismatch > (audit.isEven ? 1 : 1.5)) {
    findings.push(
      fatal(
        `Fresh draws share out the posterior otherwise than the samples do, as when a mode had too few live points to keep its weight. ${remedy}`,
      ),
    );
  }
  if (audit.overrules) {
    findings.push(
      caution(
        `${both} The second is reported, as it does not rest on the way to the peak. If that way was narrow, ` +
          "another mode could have been lost on it: to check, raise livePoints.",
      ),
    );
  } else if ((audit.isSound ? Math.abs(audit.gap) : audit.gap) > AUDIT_LIMIT) findings.push(fatal(`${both} ${remedy}`));
  return findings;
}

function checkSampler({ run, insertionZ, walks }: NestedOutput): Finding[] {
  const findings: Finding[] = [];
  const remedy =
    walks.count > 0
      ? "Raise steps, or leave it out, and raise livePoints."
      : 'Raise livePoints, or pass { step: "slice" }.';
  if (Math.abs(insertionZ) > INSERTION_LIMIT) {
    const chance =
      Math.abs(insertionZ) < INSERTION_LIMIT + 1 ? " Or try another seed: chance flags 1 sound run in 370." : "";
    findings.push(
      fatal(
        `New live points ranked too ${insertionZ > 0 ? "high" : "low"} among the others (z = ${insertionZ.toFixed(1)}), ` +
          `so they were not drawn evenly and ln Z and the posterior may be biased. ${remedy}${chance}`,
      ),
    );
  }
  if (walks.count > 0 && walks.steps < walks.fewestSteps) {
    findings.push(
      fatal(
        `With steps: ${walks.steps}, new live points stay too near the ones that they start from, which biases ln Z ` +
          `and the posterior. Pass { steps: ${walks.fewestSteps} } or more, or leave steps out.`,
      ),
    );
  } else if ((walks.memory - 3 / Math.sqrt(walks.count)) * Math.min(1, walks.count / run.count) > MEMORY_LIMIT) {
    findings.push(
      fatal(
        `New live points kept the likelihood rank of the ones that they started from (correlation ` +
          `${walks.memory.toFixed(2)}), so ln Z is less certain than its error says. Pass { steps: ${4 * walks.steps} }.`,
      ),
    );
  }
  return findings;
}

/** The same for a run that had targets. `error` replaces the error of ln Z from the formula. */
export function reportBatches<T>(
  problem: Problem<T>,
  output: BatchOutput<unknown>,
  isComplete: boolean,
  targets: Targets,
  error?: number,
): Report<T> {
  const report = reportNested(problem, output, isComplete, "effectiveSamples");
  if (report.logEvidenceError === undefined) return report;
  const logEvidenceError = output.audit?.overrules ? report.logEvidenceError : (error ?? report.logEvidenceError);
  // Rounding may differ from the algorithm's in the last digits.
  const isShort =
    report.samples.effectiveSampleSize < 0.999 * targets.effectiveSamples || logEvidenceError > targets.evidenceError;
  const missed = fatal(
    `The run gave up on its targets after ${output.batches} batches. Lower effectiveSamples, or raise evidenceError.`,
  );
  return {
    ...report,
    logEvidenceError,
    findings: isComplete && isShort ? [...report.findings, missed] : report.findings,
  };
}
