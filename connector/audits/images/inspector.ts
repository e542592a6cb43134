import pLimit from "p-limit";
import { coalesce } from "../../coalesce.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { routeOf } from "../../datasets/routes.ts";
import { getOrCreate } from "../../engine/collections.ts";
import { UserError } from "../../errors.ts";
import { byFile, fileOf, type ItemsOfFile, isBox } from "../../imaging/box.ts";
import {
  ChangedImageError,
  CorruptImageError,
  ImageError,
  UnreachableImageError,
  UnseenImageError,
} from "../../imaging/image-errors.ts";
import { pictureOf, type ReadImage } from "../../imaging/picture.ts";
import type { AuditStore } from "../../store/audit-store.ts";
import type { ImageNote } from "../../store/image-store.ts";
import { CopySearch } from "./copy-search.ts";
import type { Downloads } from "./downloads.ts";
import { type Finding, fileDigest, type ImageRecords } from "./image-records.ts";
import {
  decisionNotes,
  type FinishWithout,
  isBeyondLimits,
  isSaidToBeGone,
  LossDetector,
} from "./loss.ts";
import type { FileRecord } from "./opened-files.ts";

const OPEN_FILES = 8;
const SMALLEST_FIT = { width: 16, height: 16, enlarge: false };

/** Images come in random order, so runs as long as these are no accident. */
const UNREACHABLE_IN_A_ROW = 64;
const CORRUPT_IN_A_ROW = 20;

/** Most of an old list of addresses may be dead, while its servers are well. */
const WEIGHT_OF_GONE = 1 / 16;

/** Decodes all of an item's file, as small as can be. */
function openWhole(read: ReadImage, image: string): Promise<object | ImageError> {
  return pictureOf(() => read(image), fileOf(image), SMALLEST_FIT);
}

export interface InspectorOptions {
  readonly acceptDataset?: boolean | undefined;
  /** The dataset must read from these first. */
  readonly downloads?: Downloads | undefined;
}

/**
 * Reads images that are about to be judged or counted, and keeps a record of what it finds. What
 * it finds of a file, it records for every box in it.
 */
export class ImageInspector {
  readonly records: ImageRecords;
  /** Files that are no longer what was judged. None is shown until `voidChanged` has run. */
  readonly changed = new Set<string>();
  readonly copySearch: CopySearch;
  /** The latest reason why an image was out of reach. */
  lastFailure: UnreachableImageError | undefined;
  /** Stores what has been found so far. */
  readonly save = coalesce(async () => {
    const notes = [...this.#unsaved];
    await this.#store.images.addNotes(notes);
    this.#unsaved.splice(0, notes.length);
  });
  readonly #dataset: Dataset;
  readonly #store: AuditStore;
  readonly #acceptsCorrupt: boolean;
  readonly #downloads: Downloads | undefined;
  readonly #losses = new LossDetector();
  /** Files found to be lost in this run. Those of earlier runs are tried again. */
  readonly #hopeless = new Set<string>();
  readonly #limit = pLimit(OPEN_FILES);
  readonly #unsaved: ImageNote[] = [];
  readonly #affected: string[] = [];
  /** Files that are being compared with their records. */
  readonly #comparing = new Map<string, Promise<boolean | undefined>>();
  #boxesByFile: ReadonlyMap<string, ItemsOfFile> | undefined;
  #unreachableInARow = 0;
  #corruptInARow = 0;

  constructor(
    dataset: Dataset,
    records: ImageRecords,
    store: AuditStore,
    { acceptDataset = false, downloads }: InspectorOptions = {},
  ) {
    this.records = records;
    this.#dataset = dataset;
    this.#store = store;
    this.#acceptsCorrupt = acceptDataset;
    this.#downloads = downloads;
    this.copySearch = new CopySearch(dataset, this);
  }

  /** So many are out of reach that trying others is of no use for now. */
  get isInOutage(): boolean {
    return this.#unreachableInARow >= UNREACHABLE_IN_A_ROW;
  }

  /** In an outage, lets a few more images be tried. */
  allowAnotherTry(): void {
    this.#unreachableInARow = Math.min(this.#unreachableInARow, UNREACHABLE_IN_A_ROW - 1);
  }

  /** The images that were left out, went out of reach or came back since the last call. */
  takeAffected(): string[] {
    return this.#affected.splice(0);
  }

  /** Whether another try in this run may bring the image back. */
  isWorthRetrying(image: string): boolean {
    return !this.#hopeless.has(fileOf(image)) && !this.records.unseen.has(image);
  }

  readonly read: ReadImage = async (image) => {
    const { records } = this;
    // Examples are not the dataset's.
    if (!records.isListed(image)) return this.#dataset.read(image);
    const isKept = this.#downloads?.wasFetched(image);
    // The stamp comes first, so that a change in between shows as one later.
    const stamp = isKept ? undefined : await this.#dataset.stamp?.(image);
    const file = await this.#dataset.read(image).catch(async (error: unknown) => {
      if (error instanceof UnreachableImageError) {
        this.#noteUnreachable(error, await this.#losses.isLost(error));
      }
      throw error;
    });
    if (!isKept) this.#unreachableInARow = 0;
    this.#losses.forget(image);
    const digest = fileDigest(file);
    const items = this.#itemsOf(image);
    const outdated = items.filter((item) => records.hasChanged(item, digest));
    for (const item of outdated) this.changed.add(item);
    if (outdated.length > 0) throw new ChangedImageError(image);
    for (const item of items) this.#noteRead(item, digest, stamp, routeOf(file));
    if (stamp === undefined) await this.#downloads?.keep(image, file);
    const why = records.whyUnseen(digest);
    if (why !== undefined) throw new UnseenImageError(image, why);
    return file;
  };

  /** Opens and decodes these images without showing them. What it finds is in `records`. */
  async inspect(images: readonly string[]): Promise<void> {
    await this.#limit.map(byFile(images).values(), async ([image]) =>
      this.note(await openWhole(this.read, image)),
    );
  }

  /** Whether an image that was opened before is still the same file; undefined if out of reach. */
  isUnchanged(image: string): Promise<boolean | undefined> {
    const file = fileOf(image);
    return getOrCreate(this.#comparing, file, () =>
      this.#compare(image).finally(() => this.#comparing.delete(file)),
    );
  }

  async #compare(image: string): Promise<boolean | undefined> {
    const { files, givenUp } = this.records;
    if (this.#hopeless.has(fileOf(image)) || givenUp.has(image)) return undefined;
    if (this.#downloads?.wasFetched(image)) return true;
    const earlier = files.get(image)?.stamp;
    const stamp = await this.#dataset.stamp?.(image);
    const isAsStamped = (item: string): boolean =>
      !files.has(item) || files.get(item)?.stamp === stamp;
    if (stamp !== undefined && stamp === earlier && this.#itemsOf(image).every(isAsStamped))
      return true;
    if (stamp === undefined && earlier !== undefined) return undefined;
    try {
      await this.#limit(() => this.read(image));
      return true;
    } catch (error) {
      if (!(error instanceof ImageError)) throw error;
      return error instanceof ChangedImageError ? false : undefined;
    }
  }

  /** Records how drawing went. A problem with an example is thrown: no audit can do without one. */
  note(drawn: object | ImageError): void {
    if (!(drawn instanceof ImageError)) this.#corruptInARow = 0;
    else if (!this.records.isListed(this.#itemsOf(drawn.image)[0])) throw drawn;
    if (drawn instanceof CorruptImageError) this.#noteCorrupt(drawn);
    if (drawn instanceof UnreachableImageError) this.#noteUnreachable(drawn);
  }

  /**
   * Looks again at the files that were corrupt or given up, and may have been mended. Only before
   * the audit is built.
   */
  async retryLeftOut(): Promise<void> {
    const { records } = this;
    const corrupt = [...records.leftOut, ...records.unseen].filter(
      (id) => records.problemWith(id)?.kind === "corrupt" || records.files.get(id)?.corrupt,
    );
    // A server is not asked again for what it has lost.
    const replaced = await this.#limit.map(
      byFile(records.givenUp.keys()).values(),
      async (items) => {
        const [image] = items;
        const stamp = await this.#dataset.stamp?.(image);
        const earlier = records.files.get(image);
        const isMended = stamp !== undefined && stamp !== earlier?.stamp;
        return isMended && !((await openWhole(this.#dataset.read, image)) instanceof ImageError)
          ? items
          : [];
      },
    );
    const back = replaced.flat();
    if (corrupt.length + back.length === 0) return;
    this.#rebuildWith([
      ...corrupt.map((image) => ({ image, changed: false })),
      ...back.map((image) => ({ image, givenUp: null })),
    ]);
    this.#corruptInARow = -byFile(corrupt).size;
    await this.inspect([...corrupt, ...back]);
    this.#corruptInARow = 0;
  }

  /** Takes in the auditor's decision, and says to which images it applies. */
  finishWithout(which: FinishWithout): string[] {
    const notes = decisionNotes(this.records, which);
    if (notes.length > 0) this.#rebuildWith(notes);
    for (const { image } of notes) this.#affected.push(image);
    this.#unreachableInARow = 0;
    return notes.map(({ image }) => image);
  }

  /** Records that all that is judged has been drawn by this decoder. */
  noteDecoder(decoder: number): void {
    const note = { image: "", decoder };
    this.records.add(note);
    this.#unsaved.push(note);
  }

  /** Drops what was said of the changed files, and resolves to those of which anything was. */
  async voidChanged(): Promise<string[]> {
    await this.save();
    const changed = new Set(this.changed);
    if (changed.size === 0) return [];
    let notes: { image: string; changed: boolean }[] = [];
    await this.#store.atomically(async ({ images }) => {
      const judged = await images.voidJudgements(changed);
      notes = [...changed].map((image) => ({ image, changed: judged.has(image) }));
      await images.addNotes(notes);
    });
    this.records.addAll(notes);
    for (const image of changed) this.changed.delete(image);
    return notes.filter((note) => note.changed).map((note) => note.image);
  }

  /** All boxes of its file, or else the image itself. */
  #itemsOf(image: string): ItemsOfFile {
    const { images } = this.#dataset;
    if (!isBox(image) && !isBox(images[0] ?? "")) return [image];
    this.#boxesByFile ??= byFile(images);
    return this.#boxesByFile.get(fileOf(image)) ?? [image];
  }

  #rebuildWith(notes: readonly ImageNote[]): void {
    for (const note of notes) this.#unsaved.push(note);
    this.records.addAll(notes);
  }

  #noteRead(image: string, digest: string, stamp?: string, route?: string): void {
    const { records } = this;
    const earlier = records.files.get(image);
    const via = route ?? earlier?.via;
    const unseen = earlier?.unseen ?? records.whyUnseen(digest);
    const isSame =
      earlier && earlier.stamp === stamp && earlier.via === via && earlier.unseen === unseen;
    const isBack = records.unreachable.has(image) && !records.unseen.has(image);
    if (!isSame || isBack) this.#note({ ...earlier, image, digest, stamp, via, unseen });
  }

  #recordsOf(image: string): FileRecord[] {
    return this.#itemsOf(image).flatMap((item) => this.records.files.get(item) ?? []);
  }

  #noteUnreachable(error: UnreachableImageError, isGone = false): void {
    const { records } = this;
    this.lastFailure = error;
    if (error instanceof UnseenImageError) {
      for (const file of this.#recordsOf(error.image)) {
        if (file.unseen === undefined) this.#note({ ...file, unseen: error.reason });
      }
      return;
    }
    if (isGone || isBeyondLimits(error)) this.#hopeless.add(fileOf(error.image));
    const lost = this.#hopeless.has(fileOf(error.image));
    const items = this.#itemsOf(error.image);
    const isNew = (image: string): boolean => !records.unreachable.has(image);
    if (!lost && items.every(isNew)) {
      this.#unreachableInARow += isSaidToBeGone(error) ? WEIGHT_OF_GONE : 1;
    }
    for (const image of items) {
      if (isNew(image) || (lost && !records.lost.has(image))) {
        this.#note({ image, unreachable: error.message, ...(lost && { lost }) });
      }
    }
  }

  #noteCorrupt(error: CorruptImageError): void {
    const files = this.#recordsOf(error.image).filter(({ corrupt }) => corrupt === undefined);
    if (files.length === 0) return;
    if (++this.#corruptInARow >= CORRUPT_IN_A_ROW && !this.#acceptsCorrupt) {
      throw new UserError(
        "dataset-unreadable",
        `${CORRUPT_IN_A_ROW} files in a row are not pictures. The last: ${error.message}`,
        "Check that they are not error pages, Git LFS pointers or half-copied files. To leave them all out, add --accept-dataset.",
      );
    }
    for (const file of files) this.#note({ ...file, corrupt: error.message });
  }

  #note(note: Finding): void {
    const { records } = this;
    const { image } = note;
    const [couldBeShown, unseenBefore] = [records.canBeShown(image), records.unseen.size];
    records.add(note);
    this.#unsaved.push(note);
    if (!couldBeShown || !records.canBeShown(image)) this.#affected.push(image);
    // What one file turns out to be, its copies are too.
    if (records.unseen.size > unseenBefore + 1) this.#affected.push(...records.sameBytesAs(image));
  }
}
