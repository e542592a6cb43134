import type { Kysely } from "kysely";
import { digestOf } from "../digest.ts";
import type { Question } from "../engine/questions.ts";
import { type Listing, packListing, unpackListing } from "./listing.ts";
import { nextPosition } from "./next-position.ts";
import type { Tables } from "./schema.ts";

/** What became known of an image's file. A later note replaces an earlier one. */
export type ImageNote = { readonly image: string } & (
  | {
      readonly digest: string;
      readonly stamp?: string;
      /** Set if a web server sent it. After a redirect, this stands for where that led. */
      readonly via?: string;
      readonly corrupt?: string;
      /** Why these bytes give nothing to judge: they are blank, cut short or a notice. */
      readonly unseen?: string;
    }
  | { readonly unreachable: string; readonly lost?: boolean }
  /** The auditor's decision to finish without it, with why it was missing. Null takes that back. */
  | { readonly givenUp: string | null }
  /** About no one image: all that was judged has been drawn as this version of the decoder does. */
  | { readonly decoder: number }
  /** It is another file now. True if the earlier one had been shown or overruled. */
  | { readonly changed: boolean }
);

/** Takes the place of a changed image in the questions that showed the earlier file. */
const VOID_PREFIX = "changed:";

/** The question, as if other files had been shown in place of these. */
export function withVoided(question: Question, images: Pick<ReadonlySet<string>, "has">): Question {
  if (!question.images.some((id) => images.has(id))) return question;
  const renamed = question.images.map((id) => (images.has(id) ? VOID_PREFIX + id : id));
  return { ...question, images: renamed } as Question;
}

/** An audit's list of images, and what opening them has shown. */
export class ImageStore {
  readonly #db: Kysely<Tables>;
  readonly #auditId: string;

  constructor(db: Kysely<Tables>, auditId: string) {
    this.#db = db;
    this.#auditId = auditId;
  }

  async listing(): Promise<Listing | undefined> {
    const row = await this.#db
      .selectFrom("listings")
      .select("content")
      .where("audit_id", "=", this.#auditId)
      .executeTakeFirst();
    return row && unpackListing(row.content);
  }

  /** A listing of a million images is large, so one that is stored already is not written again. */
  async setListing(listing: Listing): Promise<void> {
    const content = await packListing(listing);
    const digest = digestOf(content);
    const stored = await this.#db
      .selectFrom("listings")
      .select("digest")
      .where("audit_id", "=", this.#auditId)
      .executeTakeFirst();
    if (stored?.digest === digest) return;
    await this.#db
      .insertInto("listings")
      .values({ audit_id: this.#auditId, digest, content })
      .onConflict((conflict) =>
        conflict.column("audit_id").doUpdateSet((row) => ({
          digest,
          content: row.ref("excluded.content"),
        })),
      )
      .execute();
  }

  /** Oldest first. A row holds a whole grid's, which keeps a million of them quick to load. */
  async notes(): Promise<ImageNote[]> {
    const rows = await this.#db
      .selectFrom("image_notes")
      .select("notes")
      .where("audit_id", "=", this.#auditId)
      .orderBy("position")
      .execute();
    const notes: ImageNote[] = [];
    for (const row of rows) for (const note of JSON.parse(row.notes)) notes.push(note);
    return notes;
  }

  async addNotes(notes: readonly ImageNote[]): Promise<void> {
    // An auditor's command in another process may take the same position.
    for (let added = notes.length === 0; !added; ) {
      const { numInsertedOrUpdatedRows } = await this.#db
        .insertInto("image_notes")
        .values({
          audit_id: this.#auditId,
          position: nextPosition("image_notes", this.#auditId),
          notes: JSON.stringify(notes),
        })
        .onConflict((conflict) => conflict.doNothing())
        .executeTakeFirstOrThrow();
      added = numInsertedOrUpdatedRows !== 0n;
    }
  }

  /** Cuts these images loose from all that was said of them. Resolves to those that had any. */
  async voidJudgements(images: ReadonlySet<string>): Promise<Set<string>> {
    const judged = new Set<string>();
    for (const image of images) {
      for (const table of ["overrules", "rulings", "splits"] as const) {
        const { numDeletedRows } = await this.#db
          .deleteFrom(table)
          .where("audit_id", "=", this.#auditId)
          .where("image", "=", image)
          .executeTakeFirstOrThrow();
        if (numDeletedRows > 0n) judged.add(image);
      }
    }
    const rows = await this.#db
      .selectFrom("questions")
      .select(["id", "question"])
      .where("audit_id", "=", this.#auditId)
      .execute();
    for (const row of rows) {
      const question: Question = JSON.parse(row.question);
      const shown = question.images.filter((image) => images.has(image));
      if (shown.length === 0) continue;
      for (const image of shown) judged.add(image);
      await this.#db
        .updateTable("questions")
        .set({ question: JSON.stringify(withVoided(question, images)) })
        .where("audit_id", "=", this.#auditId)
        .where("id", "=", row.id)
        .execute();
    }
    return judged;
  }
}
