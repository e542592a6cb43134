import { opendir } from "node:fs/promises";
import { dirname } from "node:path";
import { UserError } from "../../errors.ts";
import { fileOf } from "../../imaging/box.ts";
import type { UnreachableImageError } from "../../imaging/image-errors.ts";
import type { ImageNote } from "../../store/image-store.ts";
import type { ImageRecords } from "./image-records.ts";

/** Which of the images that cannot be shown an audit finishes without. `none` takes all back. */
export const FINISH_WITHOUT = ["lost", "unreachable", "none"] as const;
export type FinishWithout = (typeof FINISH_WITHOUT)[number];

const BEYOND_LIMITS = ["unsupported-image", "file-too-large", "malformed-archive"];
/** A file may be on its way from one place to another. */
const FILE_GRACE_MS = 10_000;

/** What to store for the decision. */
export function decisionNotes(records: ImageRecords, which: FinishWithout): ImageNote[] {
  if (which === "none")
    return [...records.givenUp.keys()].map((image) => ({ image, givenUp: null }));
  const chosen = [...records.unreachable].filter(
    ([id]) => which !== "lost" || records.lost.has(id),
  );
  // A wrong address must not pass for a dataset without members.
  if (
    chosen.length > 0 &&
    !records.files.all().some(({ image }) => records.isListed(image) && records.isSound(image))
  ) {
    throw new UserError(
      "images-all-missing",
      `Not one image could be shown, so there is no rest to finish with. ${chosen[0]?.[1]}`,
      "Check the addresses, and `dataset.root`.",
    );
  }
  return chosen.map(([image, givenUp]) => ({ image, givenUp }));
}

/** Another try is of no use. */
export function isBeyondLimits({ cause }: UnreachableImageError): boolean {
  return cause instanceof UserError && BEYOND_LIMITS.includes(cause.code);
}

/** A server that works says that it has no such image. */
export function isSaidToBeGone({ cause }: UnreachableImageError): boolean {
  return cause instanceof Error && "isGone" in cause && cause.isGone === true;
}

/** Tells lasting loss from an outage: a second try has to find the image gone as well. */
export class LossDetector {
  readonly #goneSince = new Map<string, number>();

  async isLost(error: UnreachableImageError): Promise<boolean> {
    const isSaid = isSaidToBeGone(error);
    if (!isSaid && !(await isDeletedFile(error))) {
      this.forget(error.image);
      return false;
    }
    const since = this.#goneSince.get(fileOf(error.image));
    if (since === undefined) this.#goneSince.set(fileOf(error.image), performance.now());
    return since !== undefined && (isSaid || performance.now() - since >= FILE_GRACE_MS);
  }

  forget(image: string): void {
    this.#goneSince.delete(fileOf(image));
  }
}

/** Its folder is there, with other things in it. A disk that is not mounted has neither. */
async function isDeletedFile({ cause }: UnreachableImageError): Promise<boolean> {
  if (!(cause instanceof UserError) || cause.code !== "file-not-found") return false;
  const { path } = (cause.cause ?? {}) as NodeJS.ErrnoException;
  const folder = path && (await opendir(dirname(path)).catch(() => undefined));
  if (!folder) return false;
  const entry = await folder.read().catch(() => null);
  await folder.close();
  return entry !== null;
}
