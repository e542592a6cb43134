import { digestOf } from "../../digest.ts";
import { getOrCreate } from "../../engine/collections.ts";
import { KeyIndex } from "../../engine/key-index.ts";
import { fragmentOf } from "../../imaging/box.ts";
import { cannotBeShown } from "../../imaging/image-errors.ts";
import type { ImageNote } from "../../store/image-store.ts";
import type { ImageProblem } from "../audit-view.ts";
import { BoxRecords } from "./box-records.ts";
import { isNoticePicture, NOTICE } from "./notice-pictures.ts";
import { type FileRecord, OpenedFiles } from "./opened-files.ts";

export type Listed = Pick<ReadonlySet<string>, "has">;

/** 132 bits: no two files share them, and a million such digests load quickly. */
const DIGEST_LENGTH = 22;

export function fileDigest(file: Buffer): string {
  return digestOf(file).slice(0, DIGEST_LENGTH);
}

/** Equal for exact copies: the same bytes, and the same box if there is one. */
function contentOf(record: FileRecord | undefined): string {
  return record ? record.digest + fragmentOf(record.image) : "";
}

/** A note that cannot bring an image back into the dataset. */
export type Finding = Extract<
  ImageNote,
  { digest: string } | { unreachable: string } | { decoder: number }
>;

/** Earlier releases also called a file corrupt if it was cut short, or beyond a decoder's limit. */
const NO_PICTURE = /: the file (is empty|holds no )/;

/** What opening the images has shown. Of exact copies, the first opened counts. */
export class ImageRecords {
  /** It may hold images that are no longer listed. */
  readonly files: OpenedFiles;
  /** All that cannot be shown and stay in the upper bounds, with the reason. */
  readonly unreachable = new Map<string, string>();
  /** Those of them that waiting will not bring back. */
  readonly lost = new Set<string>();
  /** Those of them whose files give nothing to judge. No label or answer about them counts. */
  readonly unseen = new Set<string>();
  /** Those that the auditor chose to finish without, with why they were missing. */
  readonly givenUp = new Map<string, string>();
  /** The version of the decoder that drew what has been judged. */
  decoder = 1;
  readonly #listed: Listed;
  readonly #counted: Listed = { has: (id) => this.isListed(id) && !this.givenUp.has(id) };
  readonly #changed = new Set<string>();
  #originals: Originals;
  /** By content, where several have it. The original comes first. */
  readonly #copies = new Map<string, FileRecord[]>();
  readonly #boxes = new BoxRecords();
  readonly #corruptByDigest = new Map<string, string>();
  readonly #unseenByDigest = new Map<string, string>();
  /** Copies, corrupt files and those given up. */
  readonly #leftOut = new Set<string>();

  constructor(listed: Listed, notes: readonly ImageNote[]) {
    this.#listed = listed;
    this.files = new OpenedFiles(notes.length);
    this.#originals = new Originals(listed, 0);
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
    return this.files.has(image) && !this.#leftOut.has(image) && !this.unseen.has(image);
  }

  /** Whether another file than this was opened under that id. */
  hasChanged(image: string, digest: string): boolean {
    return (this.files.get(image)?.digest ?? digest) !== digest;
  }

  canBeShown(image: string): boolean {
    return !this.#leftOut.has(image) && !this.unreachable.has(image);
  }

  /** Why a file with these bytes gives nothing to judge, if that is so. */
  whyUnseen(digest: string): string | undefined {
    return this.#unseenByDigest.get(digest);
  }

  /** All images, or boxes, of files with its bytes. None for a whole image without a copy. */
  sameBytesAs(image: string): string[] {
    return this.#withDigest(this.files.get(image)?.digest ?? "")?.map((file) => file.image) ?? [];
  }

  /** The first of its exact copies. Undefined if it has none. */
  originalOf(image: string): string | undefined {
    return this.#copies.get(contentOf(this.files.get(image)))?.[0]?.image;
  }

  /** Whether it may have been counted before its file, or one with the same bytes, proved unfit. */
  mayHavePassed(image: string): boolean {
    return fragmentOf(image) !== "" || this.originalOf(image) === image;
  }

  add(note: Finding): void {
    this.#keep(note);
    if ("digest" in note) this.#classify(note);
  }

  addAll(notes: readonly ImageNote[]): void {
    for (const note of notes) this.#keep(note);
    const files = this.files.all();
    this.#originals = new Originals(this.#counted, files.length);
    for (const image of this.unseen) this.#reached(image);
    this.#copies.clear();
    this.#boxes.clear();
    this.#corruptByDigest.clear();
    this.#unseenByDigest.clear();
    this.#leftOut.clear();
    for (const file of files) this.#classify(file);
    for (const image of this.givenUp.keys()) this.#leftOut.add(image);
  }

  /** Why an image is left out, if it is. */
  problemWith(image: string): ImageProblem | undefined {
    const missing = this.givenUp.get(image);
    if (missing !== undefined) return problem(image, "abandoned", missing);
    const file = this.#leftOut.has(image) && this.files.get(image);
    if (!file) return undefined;
    const corrupt = this.#corruptByDigest.get(file.digest);
    return corrupt === undefined
      ? problem(image, "copy", this.#originals.of(file).image)
      : problem(image, "corrupt", corrupt);
  }

  problems(): ImageProblem[] {
    const detail =
      "The file, or the way it is shown, changed after it was judged. The earlier answers about it were dropped.";
    return [
      ...[...this.#leftOut].flatMap((image) => this.problemWith(image) ?? []),
      ...[...this.unreachable].map(([image, why]) => ({
        ...problem(image, "unreachable", why),
        ...(this.lost.has(image) && { lost: true }),
      })),
      ...[...this.#changed].map((image) => problem(image, "changed", detail)),
    ];
  }

  #keep(note: ImageNote): void {
    const { image } = note;
    if ("decoder" in note) {
      this.decoder = note.decoder;
      return;
    }
    if ("unreachable" in note) {
      if (!this.#counted.has(image) || this.unseen.has(image)) return;
      this.unreachable.set(image, note.unreachable);
      if (note.lost) this.lost.add(image);
      else this.lost.delete(image);
      return;
    }
    if (this.unreachable.size > 0) this.#reached(image);
    if ("digest" in note) {
      this.files.set(note);
    } else if ("givenUp" in note) {
      if (note.givenUp === null) this.givenUp.delete(image);
      else if (this.isListed(image)) this.givenUp.set(image, note.givenUp);
    } else {
      this.files.delete(image);
      if (note.changed && this.isListed(image)) this.#changed.add(image);
    }
  }

  #reached(image: string): void {
    this.unreachable.delete(image);
    this.lost.delete(image);
    this.unseen.delete(image);
  }

  #classify(file: FileRecord): void {
    const { image, digest, corrupt, unseen } = file;
    const original = this.#originals.of(file);
    const isCopy = original.image !== image;
    if (fragmentOf(image) !== "" && this.#counted.has(image)) this.#boxes.add(file);
    // A notice picture comes with the boxes of the image that it stands in for.
    const boxed = this.#boxes.filesWith(digest);
    const isAlone = !isCopy && (boxed?.length ?? 0) <= 1;
    if (isAlone && corrupt === undefined && unseen === undefined && !this.whyUnseen(digest)) return;
    const isCounted = this.#counted.has(image);
    const copies = isCopy ? getOrCreate(this.#copies, contentOf(file), () => [original]) : [];
    if (isCopy && isCounted && !this.#leftOut.has(image)) copies.push(file);

    const known = this.whyUnseen(digest);
    const damage = corrupt !== undefined && !NO_PICTURE.test(corrupt) ? "it is damaged" : undefined;
    const why =
      known ?? unseen ?? damage ?? (isNoticePicture(boxed ?? copies) ? NOTICE : undefined);
    if (why !== undefined) {
      const all = known === undefined ? (this.#withDigest(digest) ?? [file]) : [file];
      for (const each of all) this.#hide(each, why);
      return;
    }
    if (!isCounted || (!isCopy && corrupt === undefined)) return;
    this.#leftOut.add(image);
    if (corrupt !== undefined) this.#corruptByDigest.set(digest, corrupt);
  }

  #withDigest(digest: string): FileRecord[] | undefined {
    return this.#boxes.withDigest(digest) ?? this.#copies.get(digest);
  }

  #hide({ image, digest }: FileRecord, why: string): void {
    this.#unseenByDigest.set(digest, why);
    if (!this.#counted.has(image)) return;
    this.#leftOut.delete(image);
    this.unreachable.set(image, cannotBeShown(image, why));
    this.lost.add(image);
    this.unseen.add(image);
  }
}

/** For each content, the first listed image that was seen to have it. */
class Originals {
  readonly #listed: Listed;
  readonly #files: FileRecord[] = [];
  readonly #index: KeyIndex;

  constructor(listed: Listed, expected: number) {
    this.#index = new KeyIndex((position) => contentOf(this.#files[position]), expected);
    this.#listed = listed;
  }

  /** The list is consulted only when two files meet, which spares a million look-ups. */
  of(file: FileRecord): FileRecord {
    const position = this.#index.findOrAdd(contentOf(file), this.#files.length);
    const first = this.#files[position];
    if (first && this.#listed.has(first.image)) return first;
    this.#files[position] = file;
    return file;
  }
}

function problem(image: string, kind: ImageProblem["kind"], detail: string): ImageProblem {
  return { image, kind, detail };
}
