import type { Link } from "./link.ts";

/** How much later than its timestamp a change may become visible. */
const COMMIT_LAG_MS = 5000;

/** The time, by Label Studio's clock, up to which polling has seen every change. */
export class Cursor {
  readonly #link: Link;
  #limit = Number.POSITIVE_INFINITY;

  constructor(link: Link) {
    this.#link = link;
  }

  /** Starts a poll, which is to look at what changed after the returned time. */
  begin(): Date {
    this.#limit = Number.POSITIVE_INFINITY;
    return new Date(this.#link.state.cursor);
  }

  /** Ends a poll that has stored all it found. */
  async advance(seenUpTo: number): Promise<void> {
    const cursor = Math.min(seenUpTo - COMMIT_LAG_MS, this.#limit);
    if (cursor > this.#link.state.cursor) await this.#link.update({ cursor });
  }

  /** Makes the next poll include this time, whatever a poll under way finds. */
  async holdBefore(time: number): Promise<void> {
    this.#limit = Math.min(this.#limit, time - 1);
    if (this.#limit < this.#link.state.cursor) await this.#link.update({ cursor: this.#limit });
  }
}
