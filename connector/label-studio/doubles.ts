import type { Link } from "./link.ts";

/** Label Studio replays a request that met a locked database, which can create a task twice. */
export class Doubles {
  readonly #link: Link;
  readonly #ids = new Map<string, number>();

  constructor(link: Link) {
    this.#link = link;
  }

  async see(key: string | undefined, taskId: number): Promise<void> {
    if (key === undefined || this.has(key)) return;
    const first = this.#ids.get(key) ?? taskId;
    this.#ids.set(key, first);
    if (first !== taskId) await this.#link.update({ doubled: [...this.#link.state.doubled, key] });
  }

  has(key: string): boolean {
    return this.#link.state.doubled.includes(key);
  }
}
