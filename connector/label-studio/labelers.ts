import type { ReportedAnnotation } from "../audits/task-queue.ts";
import type { LabelStudioClient } from "./client.ts";
import type { Link } from "./link.ts";
import type { RemoteAnnotation } from "./replies.ts";

/** Translates between Label Studio's user ids and labelers' names, which are their emails. */
export class Labelers {
  readonly #client: LabelStudioClient;
  readonly #link: Link;

  constructor(client: LabelStudioClient, link: Link) {
    this.#client = client;
    this.#link = link;
  }

  /** Names without an account here are left out. */
  async idsOf(names: readonly string[]): Promise<number[]> {
    const ids = new Map(
      Object.entries(this.#link.state.labelers).map(([id, name]) => [name, Number(id)]),
    );
    if (names.some((name) => !ids.has(name))) {
      for (const { id, email } of await this.#client.users()) {
        if (!ids.has(email)) ids.set(email, id);
      }
    }
    return names.flatMap((name) => ids.get(name) ?? []);
  }

  async report(annotation: RemoteAnnotation): Promise<ReportedAnnotation> {
    return {
      ref: String(annotation.id),
      labeler: await this.#nameOf(annotation.completed_by),
      skipped: annotation.was_cancelled,
      result: annotation.result,
      seconds: annotation.lead_time ?? null,
      updatedAt: annotation.updated_at,
    };
  }

  async #nameOf(id: number | null): Promise<string> {
    if (id === null) return "unknown user";
    const known = this.#link.state.labelers[id];
    if (known) return known;
    const email = (await this.#client.users()).find((user) => user.id === id)?.email;
    // Every removed account shows the same placeholder instead of its email.
    const name = email?.includes("@") ? email : `user ${id}`;
    await this.#link.update({ labelers: { ...this.#link.state.labelers, [id]: name } });
    return name;
  }
}
