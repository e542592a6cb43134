import type { Kysely, SelectQueryBuilder } from "kysely";
import { inTransaction } from "./in-transaction.ts";
import type { Tables } from "./schema.ts";

/** An image that has been compared with all those before it. */
export interface Comparison {
  readonly image: string;
  /** Of the file that it was then. */
  readonly digest: string;
  /** The positions of its near copies among them. */
  readonly resembles: readonly number[];
}

/** What is known of an audit's near copies: a log of comparisons, and the auditor's splits. */
export class CopyStore {
  readonly #db: Kysely<Tables>;
  readonly #auditId: string;

  constructor(db: Kysely<Tables>, auditId: string) {
    this.#db = db;
    this.#auditId = auditId;
  }

  async comparisons(from = 0): Promise<Comparison[]> {
    const rows = await this.#log(from).select(["image", "digest", "resembles"]).execute();
    return rows.map((row) => ({ ...row, resembles: JSON.parse(row.resembles) }));
  }

  /** Apart from the comparisons, as only a process that adds to them needs these. */
  async signatures(from: number, to: number): Promise<Buffer[]> {
    const rows = await this.#log(from).where("position", "<", to).select("signature").execute();
    return rows.map(({ signature }) => signature);
  }

  /** False, with nothing added, if another process has taken that position. */
  async append(
    position: number,
    entries: readonly (Comparison & { readonly signature: Buffer })[],
  ): Promise<boolean> {
    const rows = entries.map(({ image, digest, signature, resembles }, offset) => ({
      ...{ audit_id: this.#auditId, position: position + offset, image, digest, signature },
      resembles: JSON.stringify(resembles),
    }));
    const [first, ...rest] = rows;
    if (!first) return true;
    let isAdded = false;
    await inTransaction(this.#db, async (transaction) => {
      const { numInsertedOrUpdatedRows } = await transaction
        .insertInto("comparisons")
        .values(first)
        .onConflict((conflict) => conflict.doNothing())
        .executeTakeFirstOrThrow();
      isAdded = numInsertedOrUpdatedRows !== 0n;
      if (isAdded && rest.length > 0)
        await transaction.insertInto("comparisons").values(rest).execute();
    });
    return isAdded;
  }

  /** The images that the auditor has said are no copies of each other. */
  async splits(): Promise<Set<string>> {
    const rows = await this.#db
      .selectFrom("splits")
      .select("image")
      .where("audit_id", "=", this.#auditId)
      .execute();
    return new Set(rows.map(({ image }) => image));
  }

  async setSplit(image: string, isSplit: boolean): Promise<void> {
    const row = { audit_id: this.#auditId, image };
    await (isSplit
      ? this.#db
          .insertInto("splits")
          .values(row)
          .onConflict((conflict) => conflict.doNothing())
      : this.#db.deleteFrom("splits").where((is) => is.and(row))
    ).execute();
  }

  #log(from: number): SelectQueryBuilder<Tables, "comparisons", object> {
    return this.#db
      .selectFrom("comparisons")
      .where("audit_id", "=", this.#auditId)
      .where("position", ">=", from)
      .orderBy("position");
  }
}
