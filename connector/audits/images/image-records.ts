import type { ImageNote } from "../../store/image-store.ts";
import type { ImageProblem } from "../audit-view.ts";

export type FileRecord = Extract<ImageNote, { digest: string }>;

export type Listed = Pick<ReadonlySet<string>, "has">;

/** What opening the images has shown. Of files with the same bytes, the first opened counts. */
export class ImageRecords {
  /** In the order they were opened. It may hold images that are no longer listed. */
  readonly files = new Map<string, FileRecord>();
  /** With the reason. */
  readonly unreachable = new Map<string, string>();
  readonly #listed: Listed;
  readonly #changed = new Set<string>();
  readonly #originalByDigest = new Map<string, string>();
  readonly #corruptByDigest = new Map<string, string>();
  /** Copies and corrupt files. */
  readonly #leftOut = new Set<string>();

  constructor(listed: Listed, notes: readonly ImageNote[]) {
    this.#listed = listed;
    this.addAll(notes);
  }

  get leftOut(): ReadonlySet<string> {
    return this.#leftOut;
  }

  isListed(image: string): boolean {
    return this.#listed.has(image);
  }

  /** Opened, and found to be a picture of its own. */
  isSound(image: string): boolean {
    return this.files.has(image) && !this.#leftOut.has(image);
  }

  canBeShown(image: string): boolean {
    return !this.#leftOut.has(image) && !this.unreachable.has(image);
  }

  /** For a note that cannot bring an image back into the dataset. */
  add(note: Exclude<ImageNote, { changed: boolean }>): void {
    this.#keep(note);
    if ("digest" in note) this.#classify(note);
  }

  addAll(notes: readonly ImageNote[]): void {
    for (const note of notes) this.#keep(note);
    this.#originalByDigest.clear();
    this.#corruptByDigest.clear();
    this.#leftOut.clear();
    for (const file of this.files.values()) if (this.isListed(file.image)) this.#classify(file);
  }

  /** Why an image is left out, if it is. */
  problemWith(image: string): ImageProblem | undefined {
    const digest = this.#leftOut.has(image) && this.files.get(image)?.digest;
    if (!digest) return undefined;
    const corrupt = this.#corruptByDigest.get(digest);
    return corrupt === undefined
      ? { image, kind: "copy", detail: this.#originalByDigest.get(digest) ?? "" }
      : { image, kind: "corrupt", detail: corrupt };
  }

  problems(): ImageProblem[] {
    const detail =
      "The file changed after it was judged. The earlier answers about it were dropped.";
    return [
      ...[...this.#leftOut].flatMap((image) => this.problemWith(image) ?? []),
      ...[...this.unreachable].map(([image, why]) => problem(image, "unreachable", why)),
      ...[...this.#changed].map((image) => problem(image, "changed", detail)),
    ];
  }

  #keep(note: ImageNote): void {
    const { image } = note;
    if ("unreachable" in note) {
      if (this.isListed(image)) this.unreachable.set(image, note.unreachable);
      return;
    }
    if (this.unreachable.size > 0) this.unreachable.delete(image);
    if ("digest" in note) {
      this.files.set(image, note);
      return;
    }
    this.files.delete(image);
    if (note.changed && this.isListed(image)) this.#changed.add(image);
  }

  #classify({ image, digest, corrupt }: FileRecord): void {
    const original = this.#originalByDigest.get(digest);
    if (original === undefined) this.#originalByDigest.set(digest, image);
    else if (original !== image) this.#leftOut.add(image);
    if (corrupt === undefined) return;
    this.#corruptByDigest.set(digest, corrupt);
    this.#leftOut.add(image);
  }
}

function problem(image: string, kind: ImageProblem["kind"], detail: string): ImageProblem {
  return { image, kind, detail };
}
