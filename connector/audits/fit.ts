import { readdir } from "node:fs/promises";
import { join, relative } from "node:path";
import { loadAuditFile } from "../audit-file/audit-file.ts";
import type { AccessPolicy } from "../datasets/access.ts";
import type { Dataset } from "../datasets/dataset.ts";
import { describeSource } from "../datasets/describe-source.ts";
import { type Notice, type Notify, UserError } from "../errors.ts";
import { type Audit, attributesOf, type DatasetSource } from "../model/audit.ts";
import { isWarning, OMISSION_CODES } from "../model/omission.ts";
import { knownSpelling, quote } from "../phrases.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Basis, Redefinition } from "../store/basis.ts";
import type { Listing } from "../store/listing.ts";
import type { Caveat } from "./audit-view.ts";
import {
  definitionsOf,
  describeRedefinition,
  hasSameValues,
  redefinitions,
  stillInEffect,
} from "./definitions.ts";
import { digestOfLabels } from "./label-digest.ts";
import { changedKeys, digestsOfFiles } from "./source-changes.ts";

/** A way in which what is stored is not about the audit as it is written now. A run mends it. */
export type Misfit = Required<Notice>;

export interface BasisOptions {
  readonly notify: Notify;
  readonly access?: AccessPolicy | undefined;
  /** Go on although much of the dataset is gone, has changed or cannot be decoded. */
  readonly acceptDataset?: boolean | undefined;
  /** Let the answers stand that were given before a value was reworded or added. */
  readonly acceptDefinitions?: boolean | undefined;
}

export const DATASET_MISFITS = ["other-dataset", "dataset-changed"];
export const MISFITS = [...DATASET_MISFITS, "description-changed", "values-changed"];

export const RUN_AGAIN = "Run or resume the audit, which keeps every answer that still applies.";
/** A folder of images may hold a JSON file for each. */
const MOST_NEIGHBOURS = 100;

export function warningOf({ code, message, remedy }: Misfit): Caveat {
  return { code, level: "warning", text: `${message} ${remedy}` };
}

export function otherDataset(then: DatasetSource, now: DatasetSource): Misfit {
  return {
    code: "other-dataset",
    message: `The audit was run on ${describeSource(then)}, but it names ${describeSource(now)}. The counts are about the former.`,
    remedy:
      "If the images have only moved, run the audit, which checks that. For other images, give it a new name.",
  };
}

export async function misfitsOf(
  audit: Audit,
  listing: Listing,
  store: AuditStore,
  access: AccessPolicy | undefined,
): Promise<Misfit[]> {
  const ofDataset = await datasetMisfit(audit, listing, access);
  const changes = await changesSince(audit, listing, store);
  const ofValues = changes.map((change) => {
    const misfit = describeRedefinition(change);
    return change.kind === "removed"
      ? { ...misfit, remedy: `${misfit.remedy} To go on without them, run the audit.` }
      : misfit;
  });
  return [...(ofDataset ? [ofDataset] : []), ...ofValues];
}

/** What a run is about to rest on. Refuses one that would mix up two audits, or two meanings. */
export async function nextBasis(
  audit: Audit,
  earlier: Listing | undefined,
  store: AuditStore,
  { access, acceptDataset, acceptDefinitions, notify }: BasisOptions,
): Promise<Basis> {
  // An audit that was made through the API has no file, and a name of its own.
  if (earlier && !access && !acceptDataset) await checkNoNamesake(audit, earlier);
  const changes = earlier ? await changesSince(audit, earlier, store) : [];
  const reworded = changes.filter(({ kind }) => kind === "reworded").map(describeRedefinition);
  if (reworded[0] && !acceptDefinitions) {
    const { code, remedy } = reworded[0];
    throw new UserError(code, reworded.map(({ message }) => message).join(" "), remedy);
  }
  const unsaid = changes.filter((change) => !acceptDefinitions && !isRespelled(audit, change));
  for (const change of unsaid) notify(describeRedefinition(change));
  const all = stillInEffect(audit, [...(earlier?.basis?.redefinitions ?? []), ...changes]);
  return {
    directory: audit.directory,
    files: await digestsOfFiles(audit, access),
    definitions: definitionsOf(audit, earlier?.basis?.definitions),
    redefinitions: acceptDefinitions ? all.map((one) => ({ ...one, isAccepted: true })) : all,
  };
}

/** Adds what only the listing shows. */
export async function withListed(
  basis: Basis,
  { omissions, labelPlaces = [] }: Dataset,
  access: AccessPolicy | undefined,
): Promise<Basis> {
  const places = labelPlaces.map((place) => relative(basis.directory, place));
  const digest = places.length > 0 && (await digestOfLabels(basis.directory, places, access));
  return { ...basis, omissions, ...(digest && { labels: { places, digest } }) };
}

/** What every report says of what the listing left out, and of edits that a run has taken in. */
export function caveatsOf(audit: Audit, basis: Basis | undefined): Caveat[] {
  const ofListing = (basis?.omissions ?? []).map(
    (omission): Caveat => ({
      code: OMISSION_CODES[omission.kind],
      level: isWarning(omission) ? "warning" : "note",
      text: omission.text,
    }),
  );
  return [...ofListing, ...caveatsOfEdits(audit, basis)];
}

function caveatsOfEdits(audit: Audit, basis: Basis | undefined): Caveat[] {
  return stillInEffect(audit, basis?.redefinitions ?? []).map((change) => {
    const notice = describeRedefinition(change);
    const { code, message } = notice;
    if (change.kind === "removed") return { code, level: "note", text: message };
    return change.isAccepted
      ? { code, level: "note", text: `${message} The auditor let those answers stand.` }
      : warningOf(notice);
  });
}

/** A new letter case has a notice of its own. */
function isRespelled(audit: Audit, { attribute, value, kind }: Redefinition): boolean {
  const values = attributesOf(audit).find(({ name }) => name === attribute)?.values ?? [];
  return kind === "removed" && knownSpelling(value, values) !== value;
}

async function changesSince(
  audit: Audit,
  { basis }: Listing,
  store: AuditStore,
): Promise<Redefinition[]> {
  return basis ? redefinitions(audit, basis.definitions, () => store.facts()) : [];
}

async function datasetMisfit(
  audit: Audit,
  listing: Listing,
  access: AccessPolicy | undefined,
): Promise<Misfit | undefined> {
  const { source, basis, known } = listing;
  if (!audit.dataset || !source) return undefined;
  const misfit = (problem: string): Misfit => ({
    code: "dataset-changed",
    message: `${problem} The counts are those from before that change.`,
    remedy: RUN_AGAIN,
  });
  const keys = changedKeys(audit, listing);
  if (keys.some((key) => ["folder", "manifest", "s3", "labelStudioProject"].includes(key))) {
    return otherDataset(source, audit.dataset);
  }
  if (keys.length > 0) {
    const names = keys.map((key) => `dataset.${key}`).join(" and ");
    return misfit(`The audit file has changed in ${names} since the last run.`);
  }
  if (!basis) return undefined;
  const digests = Object.entries(await digestsOfFiles(audit, access));
  const [edited] = digests.find(([key, now]) => now !== (basis.files[key] ?? now)) ?? [];
  if (edited) {
    return misfit(
      `The file in ${edited.replace(/\.\d+$/, "")} has been edited since the last run.`,
    );
  }
  const { places, digest } = basis.labels ?? {};
  if (places && ((await digestOfLabels(audit.directory, places, access)) ?? digest) !== digest) {
    return misfit("The label files with the boxes have been edited since the last run.");
  }
  const readsLabels = known || ("trustLabels" in source && source.trustLabels);
  if (!readsLabels || hasSameValues(audit, basis.definitions)) return undefined;
  return misfit("The audit's values have changed since the dataset's own labels were read.");
}

/** Answers go by an audit's name, so two files with one name would take turns at replacing its images. */
async function checkNoNamesake(audit: Audit, listing: Listing): Promise<void> {
  if (changedKeys(audit, listing).length === 0) return;
  const names = await readdir(audit.directory).catch((): string[] => []);
  const candidates = [/\.ya?ml$/i, /\.json$/i].flatMap((ending) =>
    names.filter((name) => ending.test(name)).slice(0, MOST_NEIGHBOURS),
  );
  for (const name of candidates) {
    const other = await loadAuditFile(join(audit.directory, name)).catch(() => undefined);
    if (other?.name !== audit.name || !other.dataset) continue;
    if (changedKeys(other, listing).length > 0) continue;
    throw new UserError(
      "name-in-use",
      `The name ${quote(audit.name)} belongs to the audit in ${join(audit.directory, name)}, which has another \`dataset\`.`,
      `Give this audit a \`name\` of its own. If ${name} is only an older version of it, add --accept-dataset once.`,
    );
  }
}
