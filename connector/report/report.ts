import { createHash } from "node:crypto";
import { isAbsolute, relative, sep } from "node:path";
import type { AuditView, ImageProblem } from "../audits/audit-view.ts";
import { describeSource } from "../datasets/describe-source.ts";
import type { Labels, Pattern, Ruling } from "../engine/questions.ts";
import type { Verdict } from "../engine/verdicts.ts";
import type { Audit, DatasetSource } from "../model/audit.ts";
import type { NearCopyFindings } from "../model/near-copies.ts";
import type { Omission } from "../model/omission.ts";
import type { AuditStatus } from "../model/status.ts";
import { packageVersion } from "../package-files.ts";
import type { AuditResult, LabelerResult } from "../quality/result.ts";
import type { QualitySettings } from "../quality/settings.ts";
import { circumstancesOf } from "./circumstances.ts";
import { type Hours, hoursOf } from "./hours.ts";
import { describeLimits, type Limit } from "./limits.ts";
import { describeGuarantee, describeMethod } from "./method.ts";
import { type Action, whatToDo } from "./next-steps.ts";
import { describeOutcome, isSimulated, overallVerdict } from "./plain-words.ts";
import { type Unit, unitOf } from "./units.ts";

/** All that a report says. It is the JSON report, and every other format is made from it. */
export interface Report extends AuditResult {
  readonly name: string;
  readonly status: AuditStatus;
  readonly verdict: Verdict;
  /** What `threshold`, `atLeast`, `atMost` and `collect` count. */
  readonly unit: Unit;
  readonly summary: string;
  readonly nextSteps: readonly Action[];
  readonly purpose: string | null;
  readonly owner: string | null;
  readonly thresholdReason: string | null;
  /** As they are now. Earlier answers may have been given under others. */
  readonly instructions: string | null;
  readonly hours: Hours;
  /** Whether any task was answered by a simulated labeler. */
  readonly simulated: boolean;
  readonly labelers: readonly (LabelerResult & { readonly simulated: boolean })[];
  readonly dataset: {
    readonly source: string | null;
    /** Before copies and corrupt files are left out. */
    readonly listed: number;
    /** SHA-256 of the sorted image ids, each followed by a line feed. */
    readonly listingSha256: string;
    /** Only if there are any. */
    readonly omissions?: readonly Omission[];
  };
  readonly settings: {
    readonly attributes: readonly {
      readonly name: string;
      readonly values: readonly { value: string; description: string | null }[];
    }[];
    readonly groups: readonly Pattern[] | null;
    readonly maxDepth: number | null;
    readonly impossible: readonly Pattern[];
    readonly gridSize: number;
    readonly seed: number;
    readonly budget: number | null;
    readonly quality: QualitySettings;
  };
  readonly method: readonly string[];
  readonly guarantee: readonly string[];
  readonly limits: readonly Limit[];
  readonly overrules: readonly { readonly image: string; readonly values: Labels }[];
  /** Made in review, oldest first. `ruled` also counts those of a referee's tasks. */
  readonly rulings: readonly Ruling[];
  readonly nearCopies: NearCopyFindings;
  readonly imageProblems: readonly ImageProblem[];
  readonly createdAt: string;
  readonly lastAnswerAt: string | null;
  readonly reportedAt: string;
  /** Of this package. */
  readonly version: string;
}

export function reportOf(view: AuditView, status?: AuditStatus): Report {
  const { audit, dataset } = view;
  const result = view.result();
  const { overrules, rulings = [] } = view.facts();
  const circumstances = circumstancesOf(view);
  const labelers = result.labelers.map((each) => ({
    ...each,
    simulated: isSimulated(each.labeler),
  }));
  return {
    name: audit.name,
    status: status ?? (result.finished ? "finished" : "running"),
    verdict: overallVerdict(result),
    unit: unitOf(result),
    summary: describeOutcome(result),
    nextSteps: whatToDo(result, circumstances.imageProblems.unreachable),
    purpose: audit.purpose ?? null,
    owner: audit.owner ?? null,
    thresholdReason: audit.thresholdReason ?? null,
    instructions: audit.instructions ?? null,
    hours: hoursOf(result, circumstances.attributes),
    simulated: labelers.some(({ simulated, tasks }) => simulated && tasks > 0),
    ...result,
    labelers,
    dataset: {
      source: audit.dataset ? describeSource(asTyped(audit.dataset, audit.directory)) : null,
      listed: dataset.images.length,
      listingSha256: digestOfListing(dataset.images),
      ...(dataset.omissions?.length ? { omissions: dataset.omissions } : {}),
    },
    settings: settingsOf(audit),
    method: describeMethod(result, circumstances),
    guarantee: describeGuarantee(result, circumstances),
    limits: describeLimits(result, circumstances),
    overrules: [...overrules].map(([image, values]) => ({ image, values })),
    rulings,
    nearCopies: view.nearCopyFindings(),
    imageProblems: view.imageProblems(),
    createdAt: view.createdAt,
    lastAnswerAt: view.lastAnswerAt,
    reportedAt: new Date().toISOString(),
    version: packageVersion(),
  };
}

function settingsOf(audit: Audit): Report["settings"] {
  const {
    groups = null,
    maxDepth = null,
    budget = null,
    impossible,
    gridSize,
    seed,
    quality,
  } = audit;
  const attributes = audit.attributes.map(({ name, values }) => ({
    name,
    values: values.map(({ value, description = null }) => ({ value, description })),
  }));
  return { attributes, groups, maxDepth, impossible, gridSize, seed, budget, quality };
}

/** A report travels, so it need not say where on someone's disk the audit file lies. */
function asTyped(source: DatasetSource, directory: string): DatasetSource {
  const shorten = (path: string): string => {
    const inner = isAbsolute(path) ? relative(directory, path) : path;
    if (inner === path || isAbsolute(inner) || inner.split(sep)[0] === "..") return path;
    return `./${inner.replaceAll(sep, "/")}`;
  };
  if ("folder" in source) return { folder: shorten(source.folder) };
  return "manifest" in source ? { ...source, manifest: shorten(source.manifest) } : source;
}

function digestOfListing(images: readonly string[]): string {
  return createHash("sha256")
    .update(`${images.toSorted().join("\n")}\n`)
    .digest("hex");
}
