import pLimit from "p-limit";
import { isSamePattern } from "../../engine/questions.ts";
import { UserError } from "../../errors.ts";
import { byFile, type ItemsOfFile } from "../../imaging/box.ts";
import { ImageError, UnreachableImageError } from "../../imaging/image-errors.ts";
import { SIGNATURE_FIT, signatureOf } from "../../imaging/likeness/signature.ts";
import { picturesOf, type ReadImage } from "../../imaging/picture.ts";
import type { AuditStore } from "../../store/audit-store.ts";
import type { AuditState } from "../audit-state.ts";
import { fileDigest } from "../images/image-records.ts";
import type { ImageInspector } from "../images/inspector.ts";
import type { Signed } from "./comparison-log.ts";

const BATCH = 64;
const OPEN_FILES = 4;
/** A group of up to this many thresholds is compared whole, as far as its files have been opened. */
const WHOLE_UP_TO = 2;

/**
 * Compares members with all that were compared before, until each group has `threshold` different
 * pictures, or no more to try. Resolves to false if a covered group still rests on other members.
 */
export async function compareMembers(
  state: AuditState,
  store: AuditStore,
  inspector: ImageInspector,
  signal: AbortSignal,
): Promise<boolean> {
  await compareInRounds(state, store, {
    isStopped: () => inspector.isInOutage || signal.aborted,
    inspectorFor: () => inspector,
    inspector,
  });
  return !restsOnUncompared(state);
}

/** For an image that an auditor is about to put in a group. If it is out of reach, a run tries. */
export async function compareImage(
  state: AuditState,
  store: AuditStore,
  image: string,
): Promise<void> {
  const { counted, log } = state.nearCopies;
  if (counted === "each" || log.has(image)) return;
  const signed = await sign(state.read, [image]);
  if (!(signed instanceof ImageError)) await log.add(store.copies, signed);
}

/**
 * For a reader, which may meet members that no run has compared. An earlier release compared
 * none: without the files, its counts can only be given as they were made, and with a warning.
 */
export async function compareForReading(
  state: AuditState,
  store: AuditStore,
  inspector?: ImageInspector,
): Promise<void> {
  const { nearCopies, records } = state;
  const tried = await compareWithoutRun(state, store, inspector);
  if (nearCopies.log.length > 0 || !tried.some((image) => records.files.has(image))) return;
  nearCopies.counted = "each";
  state.touch();
}

/** Gives up on files that are out of reach. Resolves to the images that it tried. */
export function compareWithoutRun(
  state: AuditState,
  store: AuditStore,
  inspector?: ImageInspector,
): Promise<string[]> {
  return compareInRounds(state, store, {
    isStopped: (wasInVain) => wasInVain,
    // A file that has gone since it was judged is no problem of the audit's.
    inspectorFor: (image) => (state.records.files.has(image) ? undefined : inspector),
    inspector,
  });
}

export function restsOnUncompared(state: AuditState): boolean {
  state.result();
  const { counted, doubts } = state.nearCopies;
  return counted === "once" && doubts.some(({ hasUncompared }) => hasUncompared);
}

interface Opening {
  /** Without one, no file is opened for the first time. */
  readonly inspector: ImageInspector | undefined;
  readonly inspectorFor: (image: string) => ImageInspector | undefined;
  /** Told whether no file of the last batch could be read. */
  readonly isStopped: (wasInVain: boolean) => boolean;
}

/** Merges wait for the end of a round, as they have the inquiry read all its facts again. */
async function compareInRounds(
  state: AuditState,
  store: AuditStore,
  { inspector, inspectorFor, isStopped }: Opening,
): Promise<string[]> {
  const tried = new Set<string>();
  const signFile = async (items: ItemsOfFile): Promise<Signed[]> => {
    const opener = inspectorFor(items[0]);
    if (!opener && !state.records.files.has(items[0])) return [];
    const outcome = await sign((opener ?? state).read, items);
    opener?.note(outcome);
    return outcome instanceof ImageError ? [] : outcome;
  };
  // A group that keeps turning up copies gets ever larger rounds.
  for (let surplus = 1, wasInVain = false; !isStopped(wasInVain); surplus *= 2) {
    const due = dueMembers(state, tried, surplus);
    if (due.length === 0) break;
    for (let start = 0; start < due.length && !isStopped(wasInVain); start += BATCH) {
      const batch = due.slice(start, start + BATCH);
      for (const image of batch) tried.add(image);
      const signed = (await pLimit(OPEN_FILES).map(byFile(batch).values(), signFile)).flat();
      await state.nearCopies.log.add(store.copies, signed);
      wasInVain = signed.length === 0;
    }
    state.follow(inspector?.takeAffected() ?? []);
    state.touch();
  }
  return [...tried];
}

function dueMembers(state: AuditState, tried: ReadonlySet<string>, surplus: number): string[] {
  const { nearCopies, records } = state;
  if (nearCopies.counted === "each") return [];
  const { groups, threshold } = state.result();
  const isDue = (image: string): boolean =>
    !tried.has(image) && records.canBeShown(image) && !nearCopies.log.has(image);
  const due = new Set<string>();
  for (const group of groups) {
    const { pattern, verdict, atLeast } = group;
    const doubt = nearCopies.doubts.find((one) => isSamePattern(one.pattern, pattern));
    const isSmall = atLeast > 0 && (group.images ?? atLeast) <= WHOLE_UP_TO * threshold;
    const isOfAll = Object.keys(pattern).length === 0;
    if (!doubt && (!isSmall || (isOfAll && verdict === "covered"))) continue;
    const members = state.membersOf(pattern);
    const isWhole = members.length <= WHOLE_UP_TO * threshold && !isOfAll;
    let short = doubt
      ? Math.max(surplus, threshold - doubt.distinct)
      : verdict === "covered"
        ? 0
        : threshold;
    const take = (image: string): void => {
      due.add(image);
      short--;
    };
    for (const image of members) {
      if (short <= 0 && !isWhole) break;
      if (records.files.has(image) && isDue(image)) take(image);
    }
    // From the end, as `openCountedImages` does.
    for (let next = members.length - 1; next >= 0 && short > 0; next--) {
      const image = members[next] ?? "";
      if (!records.files.has(image) && isDue(image)) take(image);
    }
  }
  return [...due];
}

async function sign(read: ReadImage, items: ItemsOfFile): Promise<Signed[] | ImageError> {
  let digest = "";
  const readAndDigest: ReadImage = async (image) => {
    const file = await read(image).catch((error: unknown) => {
      // A reader's dataset is listed anew, and may no longer have it.
      const isGone = error instanceof UserError && error.code === "unknown-image";
      throw isGone ? new UnreachableImageError(image, error) : error;
    });
    digest = fileDigest(file);
    return file;
  };
  const pictures = await picturesOf(readAndDigest, items, SIGNATURE_FIT, "bare");
  if (pictures instanceof ImageError) return pictures;
  return pictures.map((picture, at) => ({
    image: items[at] ?? "",
    digest,
    signature: signatureOf(picture),
  }));
}
