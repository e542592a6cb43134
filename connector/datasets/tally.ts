import { formatCount } from "../format.ts";
import { quote } from "../phrases.ts";

const TEXTS_KEPT = 5;

/** Counts cells that could not be used, keeping the first few for a warning. */
export class Tally {
  #rows = 0;
  readonly #kept = new Map<string, { rows: number; readonly line: number }>();

  get rows(): number {
    return this.#rows;
  }

  get texts(): string[] {
    return [...this.#kept.keys()];
  }

  add(text: string, line: number): void {
    this.#rows += 1;
    const known = this.#kept.get(text);
    if (known) known.rows += 1;
    else if (this.#kept.size < TEXTS_KEPT) this.#kept.set(text, { rows: 1, line });
  }

  describe(): string {
    let others = this.#rows;
    const parts = [...this.#kept].map(([text, { rows, line }]) => {
      others -= rows;
      return `${quote(text)} (${rows > 1 ? `${formatCount(rows, "row")} from ` : ""}line ${line})`;
    });
    return parts.join(", ") + (others > 0 ? ` and ${formatCount(others, "more row")}` : "");
  }
}
