import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { loadAuditFile } from "../audit-file/audit-file.ts";
import { describeSource } from "../datasets/describe-source.ts";
import { UserError } from "../errors.ts";
import type { Audit } from "../model/audit.ts";
import type { AuditStatus } from "../model/status.ts";
import { didYouMean, quote } from "../phrases.ts";
import type { Facts } from "../quality/facts.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Control } from "../store/control-store.ts";
import { databaseUrlFrom, openStore } from "../store/open-store.ts";
import { DATABASE_FILE } from "../store/sqlite.ts";
import type { Store } from "../store/store.ts";
import { adjusted, describeAdjustments } from "./adjustments.ts";
import type { AuditState } from "./audit-state.ts";
import { DATASET_MISFITS, type Misfit, otherDataset } from "./fit.ts";
import { openCountedImages } from "./images/counted-images.ts";
import { ImageInspector } from "./images/inspector.ts";
import { LazyDataset } from "./images/lazy-dataset.ts";
import { loadForReading } from "./load-audit.ts";
import { NEVER_COMPARED } from "./near-copies/caveats.ts";
import { compareForReading } from "./near-copies/compare-members.ts";
import { compareWithDataset } from "./relisting.ts";

export interface StateOption {
  /** Default: .coverage beside the audit file. COVERAGE_DATABASE_URL takes its place. */
  readonly state?: string | undefined;
}

export interface StoredAuditOptions extends StateOption {
  /** Told where the stored audit departs from the file. */
  readonly warn?: (message: string) => void;
  /** Refuse, instead of warning, if what is stored is not about the audit as it is written now. */
  readonly needsFit?: boolean | undefined;
}

export function stateFolder(directory: string, { state }: StateOption): string {
  return resolve(state || join(directory, ".coverage"));
}

/** Reads an audit from the store alone, also while another process runs it. */
export function withStoredAudit<T>(
  auditFile: string,
  options: StoredAuditOptions,
  use: (view: AuditState, status: AuditStatus, store: AuditStore) => Promise<T>,
): Promise<T> {
  return withStore(auditFile, options, true, async (audit, store, control) => {
    const stored = store.withId(control.id);
    const current = adjusted(audit, control.adjustments);
    const dataset = new LazyDataset(current);
    const view = await loadForReading(current, stored, dataset);
    if (!view) throw neverRun(audit, auditFile);
    const misfit = await checkDataset(current, view, options);
    if (misfit) view.misfits = [misfit, ...view.misfits];
    try {
      // The store may be on a read-only disk.
      view.nearCopies.log.isShared = false;
      const inspector = new ImageInspector(view.dataset, view.records, stored);
      await compareForReading(view, stored, inspector);
      view.nearCopies.log.isShared = true;
      if (options.needsFit) refuseMisfits(view, auditFile);
      for (const { level, text } of view.caveats) if (level === "warning") options.warn?.(text);
      for (const message of describeAdjustments(audit, current)) options.warn?.(message);
      await checkCounted(view, inspector, auditFile);
      return await use(view, await statusOf(view, store, control), stored);
    } finally {
      dataset.close();
    }
  });
}

/** Undefined if the audit has never been run. Nothing is derived, so this is quick. */
export async function storedFacts(
  auditFile: string,
  options: StateOption,
): Promise<Facts | undefined> {
  try {
    return await withStore(auditFile, options, true, (_, store, { id }) =>
      store.withId(id).facts(),
    );
  } catch (error) {
    if (error instanceof UserError && error.code === "unknown-audit") return undefined;
    throw error;
  }
}

/** Gives an audit's store for writing. Refused while another process runs the audit. */
export function withIdleAudit<T>(
  auditFile: string,
  options: StateOption,
  use: (audit: Audit, store: AuditStore) => Promise<T>,
): Promise<T> {
  return withStore(auditFile, options, false, async (audit, store, { id }) => {
    const lease = await store.lease(id);
    if (!lease) {
      throw new UserError(
        "store-in-use",
        `Another ls-coverage process is running the audit ${quote(audit.name)}.`,
        "Stop it or pause the audit first.",
      );
    }
    return use(audit, lease.store).finally(() => lease.release());
  });
}

async function withStore<T>(
  auditFile: string,
  options: StateOption,
  asGuest: boolean,
  use: (audit: Audit, store: Store, control: Control) => Promise<T>,
): Promise<T> {
  const audit = await loadAuditFile(auditFile);
  const state = stateFolder(audit.directory, options);
  const databaseUrl = databaseUrlFrom(process.env);
  if (!databaseUrl && !existsSync(join(state, DATABASE_FILE))) throw neverRun(audit, auditFile);
  const store = await openStore({ state, databaseUrl }, { asGuest });
  try {
    const control = await store.named(audit.name);
    if (control) return await use(audit, store, control);
    const names = (await store.controls()).map(({ name }) => name);
    throw neverRun(audit, auditFile, didYouMean(audit.name, names));
  } finally {
    await store.close();
  }
}

/**
 * The dataset itself is looked at for a pipeline's verdict, and where nothing else can tell that it
 * is the same: in a project that has moved, and for a manifest that was stored without its digest.
 */
async function checkDataset(
  audit: Audit,
  view: AuditState,
  options: StoredAuditOptions,
): Promise<Misfit | undefined> {
  const { dataset, directory } = audit;
  const { dataset: source } = view.audit;
  if (!dataset || !source || view.misfits.some(({ code }) => DATASET_MISFITS.includes(code)))
    return;
  const hasMoved = describeSource(dataset) !== describeSource(source);
  const isUnsure = "manifest" in dataset && !view.basis;
  if (!options.needsFit && !hasMoved && !isUnsure) return;
  const comparison = await compareWithDataset(audit, view);
  if (typeof comparison !== "string") return comparison;
  const cameAlong =
    !databaseUrlFrom(process.env) && dirname(stateFolder(directory, options)) === directory;
  return comparison === "out-of-reach" && hasMoved && !cameAlong
    ? otherDataset(source, dataset)
    : undefined;
}

/** A value that has no answers yet leaves the verdict undecided, which passes for nothing. */
function refuseMisfits(view: AuditState, file: string): void {
  const verdicts = view.result().groups.map(({ verdict }) => verdict);
  const isUndecided = verdicts.includes("undecided") && !verdicts.includes("uncovered");
  const misfit = view.misfits.find(({ code }) => code !== "values-changed" || !isUndecided);
  if (!misfit && verdicts.includes("covered") && view.caveats.includes(NEVER_COMPARED)) {
    throw new UserError(
      "images-unchecked",
      `There is no verdict on ${file} as it stands. ${NEVER_COMPARED.text}`,
      `Bring the dataset back. After \`ls-coverage run ${file}\`, reports need no files.`,
    );
  }
  if (!misfit) return;
  throw new UserError(
    misfit.code,
    `There is no verdict on ${file} as it stands. ${misfit.message}`,
    `${misfit.remedy} To run it: \`ls-coverage run ${file}\`.`,
  );
}

/** A raised threshold may count trusted labels whose files no run has checked for copies. */
async function checkCounted(
  view: AuditState,
  inspector: ImageInspector,
  file: string,
): Promise<void> {
  const isFirm = await openCountedImages(view, inspector, new AbortController().signal);
  if (isFirm && !view.isOutdated) return;
  if (isFirm && !inspector.lastFailure) {
    throw new UserError(
      "images-unchecked",
      `The counts of the audit ${quote(view.audit.name)} rest on images whose exact copies have other labels.`,
      `Have labelers asked about them: \`ls-coverage run ${file}\`.`,
    );
  }
  throw new UserError(
    "images-unchecked",
    `The counts of the audit ${quote(view.audit.name)} rest on images that have not been opened yet, and are out of reach. ${inspector.lastFailure?.message ?? ""}`.trim(),
    `Bring the dataset back, or undo the changes made to ${file} since its last run.`,
  );
}

async function statusOf(view: AuditState, store: Store, control: Control): Promise<AuditStatus> {
  const hasUnread = (await store.withId(control.id).inbox.waiting()).length > 0;
  if (view.result().finished && !hasUnread && view.misfits.length === 0) return "finished";
  if (await store.isRunning(control)) return "running";
  return control.published?.status === "failed" ? "failed" : "paused";
}

function neverRun({ name }: Audit, file: string, hint = ""): UserError {
  return new UserError(
    "unknown-audit",
    `No answers are stored for the audit ${quote(name)}.`,
    `${hint}Start it with \`ls-coverage run ${file}\`. If it has run, give the same --state or COVERAGE_DATABASE_URL as then.`,
  );
}
