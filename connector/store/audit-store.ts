import type { Kysely } from "kysely";
import type { Labels } from "../engine/questions.ts";
import { isAmong } from "../model/labeler-names.ts";
import type { Facts, Standing } from "../quality/facts.ts";
import { AnnotationStore } from "./annotation-store.ts";
import { ControlStore } from "./control-store.ts";
import { CopyStore } from "./copy-store.ts";
import { EmbeddedStore } from "./embedded-store.ts";
import { ImageStore } from "./image-store.ts";
import { inTransaction } from "./in-transaction.ts";
import { InboxStore } from "./inbox-store.ts";
import { RulingStore } from "./ruling-store.ts";
import type { Tables } from "./schema.ts";
import { TaskStore } from "./task-store.ts";

export type Decisions = Required<Pick<Facts, "standings" | "overrules" | "rulings">>;

const STANDINGS: readonly Standing[] = ["failed-rating", "reinstated", "excluded"];

/** All that is stored about one audit. */
export class AuditStore {
  /** Random, so it can stand in addresses. */
  readonly id: string;
  readonly tasks: TaskStore;
  readonly annotations: AnnotationStore;
  readonly control: ControlStore;
  readonly images: ImageStore;
  readonly copies: CopyStore;
  readonly inbox: InboxStore;
  readonly embedded: EmbeddedStore;
  readonly rulings: RulingStore;
  readonly #db: Kysely<Tables>;

  constructor(db: Kysely<Tables>, id: string) {
    this.id = id;
    this.#db = db;
    this.tasks = new TaskStore(db, id);
    this.annotations = new AnnotationStore(db, id);
    this.control = new ControlStore(db, id);
    this.images = new ImageStore(db, id);
    this.copies = new CopyStore(db, id);
    this.inbox = new InboxStore(db, id);
    this.embedded = new EmbeddedStore(db, id);
    this.rulings = new RulingStore(db, id);
  }

  async facts(): Promise<Facts & Decisions> {
    // Answers first: another process may be adding questions, and answering them, meanwhile.
    const annotations = await this.annotations.answers();
    return { annotations, questions: await this.tasks.questions(), ...(await this.decisions()) };
  }

  /** By the spelling of the labeler's answers. */
  async standings(): Promise<Map<string, Standing>> {
    const rows = await this.#standings();
    if (rows.length === 0) return new Map();
    const nameOf = await this.annotations.spelling();
    return new Map(rows.map((row) => [nameOf(row.labeler), row.standing]));
  }

  async standingOf(labeler: string): Promise<Standing | undefined> {
    return (await this.#standings()).findLast((row) => isAmong(row.labeler, [labeler]))?.standing;
  }

  /** Weakest first, for a person who has one under each of several spellings. */
  async #standings(): Promise<{ labeler: string; standing: Standing }[]> {
    const rows = await this.#db
      .selectFrom("standings")
      .select(["labeler", "standing"])
      .where("audit_id", "=", this.id)
      .execute();
    return rows.sort((a, b) => STANDINGS.indexOf(a.standing) - STANDINGS.indexOf(b.standing));
  }

  async decisions(): Promise<Decisions> {
    const overrules = await this.#db
      .selectFrom("overrules")
      .select(["image", "labels"])
      .where("audit_id", "=", this.id)
      .orderBy("image")
      .execute();
    return {
      standings: await this.standings(),
      overrules: new Map(overrules.map((row) => [row.image, JSON.parse(row.labels)])),
      rulings: await this.rulings.all(),
    };
  }

  /** A failed rating gives way to whatever an auditor has decided. */
  async setStanding(labeler: string, standing: Standing): Promise<void> {
    const stored = (await this.#standings()).map((row) => row.labeler);
    const spellings = new Set([labeler, ...stored.filter((name) => isAmong(name, [labeler]))]);
    await this.#db
      .insertInto("standings")
      .values([...spellings].map((name) => ({ audit_id: this.id, labeler: name, standing })))
      .onConflict((conflict) =>
        standing === "failed-rating"
          ? conflict.doNothing()
          : conflict.columns(["audit_id", "labeler"]).doUpdateSet({ standing }),
      )
      .execute();
  }

  /** All that `work` writes through the store it is given is stored together, or not at all. */
  atomically(work: (store: AuditStore) => Promise<void>): Promise<void> {
    return inTransaction(this.#db, (transaction) => work(new AuditStore(transaction, this.id)));
  }

  /** As `atomically`, for an auditor's decision: every process that shows the audit takes it in. */
  decide(work: (store: AuditStore) => Promise<void>): Promise<void> {
    return this.atomically(async (transaction) => {
      await transaction.control.countDecision();
      await work(transaction);
    });
  }

  /** Null takes an overrule back. */
  async setOverrule(image: string, values: Labels | null): Promise<void> {
    if (values === null) {
      await this.#db
        .deleteFrom("overrules")
        .where("audit_id", "=", this.id)
        .where("image", "=", image)
        .execute();
      return;
    }
    const labels = JSON.stringify(values);
    await this.#db
      .insertInto("overrules")
      .values({ audit_id: this.id, image, labels })
      .onConflict((conflict) => conflict.columns(["audit_id", "image"]).doUpdateSet({ labels }))
      .execute();
  }

  /** Whatever the task queue needs to find its place again; undefined at first. */
  async queueState(): Promise<unknown> {
    const row = await this.#db
      .selectFrom("audits")
      .select("queue_state")
      .where("id", "=", this.id)
      .executeTakeFirstOrThrow();
    return row.queue_state === null ? undefined : JSON.parse(row.queue_state);
  }

  async setQueueState(state: unknown): Promise<void> {
    await this.#db
      .updateTable("audits")
      .set({ queue_state: JSON.stringify(state) })
      .where("id", "=", this.id)
      .execute();
  }
}
