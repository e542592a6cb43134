import type { Labels } from "../engine/questions.ts";
import { UserError } from "../errors.ts";
import { didYouMean, quote, quoteAll } from "../phrases.ts";
import type { AuditStore } from "../store/audit-store.ts";
import type { Audit } from "./audit.ts";
import type { AuditState } from "./audit-state.ts";
import { ImageRecords } from "./images/image-records.ts";
import { ImageInspector } from "./images/inspector.ts";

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
  await store.atomically(async (transaction) => {
    await transaction.control.want();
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
  if (!state.records.isListed(image) && !(values === null && state.overrules.has(image))) {
    throw new UserError(
      "unknown-image",
      `The audit ${quote(state.audit.name)} has no image ${quote(image)}.`,
      `Name it as reports do, such as ${quote(state.dataset.images[0] ?? "")}. If it is new, run the audit first.`,
    );
  }
  if (values) {
    checkLabels(state.audit, values);
    await checkCounts(state, store, image);
  }
  await store.atomically(async (transaction) => {
    await transaction.control.want();
    await transaction.setOverrule(image, values);
  });
}

function checkLabels({ attributes }: Audit, values: Labels): void {
  const names = attributes.map(({ name }) => name);
  if (Object.keys(values).length === 0) {
    refuse("No label is given.", `Give a value for one of ${quoteAll(names)}.`);
  }
  for (const [name, value] of Object.entries(values)) {
    const choices = attributes.find((one) => one.name === name)?.values.map((one) => one.value);
    if (!choices) {
      refuse(
        `There is no attribute ${quote(name)}.`,
        `${didYouMean(name, names)}The attributes are ${quoteAll(names)}.`,
      );
    }
    if (value !== null && !choices.includes(value)) {
      refuse(
        `The attribute ${quote(name)} has no value ${quote(value)}.`,
        `${didYouMean(value, choices)}Its values are ${quoteAll(choices)}.`,
      );
    }
  }
}

/** An overruled image counts without being shown, so it is opened here if it never was. */
async function checkCounts(state: AuditState, store: AuditStore, image: string): Promise<void> {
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
      `${quote(image)} is an exact copy of ${quote(problem.detail)}, and only that one counts.`,
      "Overrule that one instead.",
    );
  }
  if (problem) refuse(problem.detail, "Mend the file, and run the audit again.");
}

function refuse(message: string, remedy: string): never {
  throw new UserError("invalid-overrule", message, remedy);
}
