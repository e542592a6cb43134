import { formatCount } from "../format.ts";
import { quote } from "../phrases.ts";

const TEXTS_KEPT = 5;

/** Counts cells that could not be used, keeping the first few for a warning. */
export class Tally {
  #rows = 0;
  readonly #kept = new Map<string, { rows: number; readonly line: number | string }>();

  get rows(): number {
    return this.#rows;
  }

  get texts(): string[] {
    return [...this.#kept.keys()];
  }

  /** Where there are no lines, an image names the place. */
  add(text: string, line: number | string): void {
    this.#rows += 1;
    const known = this.#kept.get(text);
    if (known) known.rows += 1;
    else if (this.#kept.size < TEXTS_KEPT) this.#kept.set(text, { rows: 1, line });
  }

  describe(): string {
    let others = this.#rows;
    const parts = [...this.#kept].map(([text, { rows, line }]) => {
      others -= rows;
      const [unit, place] =
        typeof line === "number" ? ["row", `line ${line}`] : ["image", quote(line)];
      return `${quote(text)} (${rows > 1 ? `${formatCount(rows, unit)} from ` : ""}${place})`;
    });
    return parts.join(", ") + (others > 0 ? ` and ${formatCount(others, "more row")}` : "");
  }
}
