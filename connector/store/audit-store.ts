import type { Kysely } from "kysely";
import type { Labels } from "../engine/questions.ts";
import type { Facts, Standing } from "../quality/facts.ts";
import { AnnotationStore } from "./annotation-store.ts";
import type { Tables } from "./schema.ts";
import { TaskStore } from "./task-store.ts";

/** All that is stored about one audit. */
export class AuditStore {
  /** Random, so it can stand in addresses. */
  readonly id: string;
  readonly tasks: TaskStore;
  readonly annotations: AnnotationStore;
  readonly #db: Kysely<Tables>;

  constructor(db: Kysely<Tables>, id: string) {
    this.id = id;
    this.#db = db;
    this.tasks = new TaskStore(db, id);
    this.annotations = new AnnotationStore(db, id);
  }

  async facts(): Promise<Facts> {
    const standings = await this.#db
      .selectFrom("standings")
      .select(["labeler", "standing"])
      .where("audit_id", "=", this.id)
      .execute();
    const overrules = await this.#db
      .selectFrom("overrules")
      .select(["image", "labels"])
      .where("audit_id", "=", this.id)
      .execute();
    return {
      questions: await this.tasks.questions(),
      annotations: await this.annotations.answers(),
      standings: new Map(standings.map((row) => [row.labeler, row.standing])),
      overrules: new Map(overrules.map((row) => [row.image, JSON.parse(row.labels)])),
    };
  }

  async setStanding(labeler: string, standing: Standing): Promise<void> {
    await this.#db
      .insertInto("standings")
      .values({ audit_id: this.id, labeler, standing })
      .onConflict((conflict) => conflict.columns(["audit_id", "labeler"]).doUpdateSet({ standing }))
      .execute();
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

  /** The first digest of an image stands: it is the one that labelers judged. */
  async addShownImages(digests: ReadonlyMap<string, string>): Promise<void> {
    if (digests.size === 0) return;
    await this.#db
      .insertInto("shown_images")
      .values([...digests].map(([image, digest]) => ({ audit_id: this.id, image, digest })))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  /** Ordered by digest, which makes it a fair sample. */
  sampleShownImages(limit: number): Promise<{ image: string; digest: string }[]> {
    return this.#db
      .selectFrom("shown_images")
      .select(["image", "digest"])
      .where("audit_id", "=", this.id)
      .orderBy("digest")
      .limit(limit)
      .execute();
  }
}
