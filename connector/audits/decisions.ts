import { isSamePattern, type Labels, type Pattern } from "../engine/questions.ts";
import { UserError } from "../errors.ts";
import type { Audit } from "../model/audit.ts";
import { didYouMean, quote, quoteAll } from "../phrases.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { AuditState } from "./audit-state.ts";
import { ImageRecords } from "./images/image-records.ts";
import { ImageInspector } from "./images/inspector.ts";
import { compareImage } from "./near-copies/compare-members.ts";

type Kind = "overrule" | "ruling";

/** An auditor's decisions go to the store, where whichever process runs the audit finds them. */
export async function decideStanding(
  state: AuditState,
  store: AuditStore,
  standings: ReadonlyMap<string, "excluded" | "reinstated">,
): Promise<void> {
  const seen = await store.annotations.lastSeen();
  const names = [
    ...new Set([...seen.keys(), ...state.result().labelers.map((one) => one.labeler)]),
  ];
  const labeler = [...standings.keys()].find((name) => !names.includes(name));
  if (labeler !== undefined) {
    throw new UserError(
      "unknown-labeler",
      `Nobody called ${quote(labeler)} has worked on the audit ${quote(state.audit.name)}.`,
      names.length === 0
        ? "Wait until they have answered a task."
        : `${didYouMean(labeler, names)}Its labelers are ${quoteAll(names)}.`,
    );
  }
  await store.decide(async (transaction) => {
    for (const [name, standing] of standings) await transaction.setStanding(name, standing);
  });
}

/** Null takes the overrule back. */
export async function decideLabels(
  state: AuditState,
  store: AuditStore,
  image: string,
  values: Labels | null,
): Promise<void> {
  if (values || !state.overrules.has(image)) checkListed(state, image);
  if (values) {
    checkLabels("overrule", state.audit, values);
    await checkCounts("overrule", state, store, image);
  }
  await store.decide((transaction) => transaction.setOverrule(image, values));
}

/** Null takes the ruling back. */
export async function decideMembership(
  state: AuditState,
  store: AuditStore,
  image: string,
  pattern: Pattern,
  isMember: boolean | null,
): Promise<void> {
  // A ruling can be taken back after its image or its group has left the audit.
  const isStored = state.rulings.some(
    (ruling) => ruling.image === image && isSamePattern(ruling.pattern, pattern),
  );
  if (isMember !== null || !isStored) {
    checkListed(state, image);
    checkLabels("ruling", state.audit, pattern);
  }
  if (isMember !== null) await checkCounts("ruling", state, store, image);
  await store.decide(({ rulings }) => rulings.set(image, pattern, isMember));
}

function checkListed({ audit, records, dataset }: AuditState, image: string): void {
  if (records.isListed(image)) return;
  throw new UserError(
    "unknown-image",
    `The audit ${quote(audit.name)} has no image ${quote(image)}.`,
    `Name it as reports do, such as ${quote(dataset.images[0] ?? "")}. If it is new, run the audit first.`,
  );
}

function checkLabels(kind: Kind, { attributes }: Audit, values: Labels): void {
  const names = attributes.map(({ name }) => name);
  if (Object.keys(values).length === 0) {
    refuse(kind, "No label is given.", `Give a value for one of ${quoteAll(names)}.`);
  }
  for (const [name, value] of Object.entries(values)) {
    const choices = attributes.find((one) => one.name === name)?.values.map((one) => one.value);
    if (!choices) {
      refuse(
        kind,
        `There is no attribute ${quote(name)}.`,
        `${didYouMean(name, names)}The attributes are ${quoteAll(names)}.`,
      );
    }
    if (value !== null && !choices.includes(value)) {
      refuse(
        kind,
        `The attribute ${quote(name)} has no value ${quote(value)}.`,
        `${didYouMean(value, choices)}Its values are ${quoteAll(choices)}.`,
      );
    }
  }
}

/** The image counts without being shown, so it is opened here if it never was. */
async function checkCounts(
  kind: Kind,
  state: AuditState,
  store: AuditStore,
  image: string,
): Promise<void> {
  let { records } = state;
  if (!records.files.has(image)) {
    // Records of its own, since those of a running audit are for its own inspector to change.
    const listed = { has: (id: string) => state.records.isListed(id) };
    records = new ImageRecords(listed, await store.images.notes());
    const inspector = new ImageInspector(state.dataset, records, store);
    await inspector.inspect([image]);
    if (inspector.lastFailure) throw inspector.lastFailure;
    await inspector.save();
  }
  const problem = records.problemWith(image);
  if (problem?.kind === "copy") {
    refuse(
      kind,
      `${quote(image)} is an exact copy of ${quote(problem.detail)}, and only that one counts.`,
      kind === "overrule" ? "Overrule that one instead." : "Rule on that one instead.",
    );
  }
  if (problem) refuse(kind, problem.detail, "Mend the file, and run the audit again.");
  await compareImage(state, store, image);
}

function refuse(kind: Kind, message: string, remedy: string): never {
  throw new UserError(`invalid-${kind}`, message, remedy);
}
