import { formatNumber } from "../format.ts";
import { quote } from "../phrases.ts";

const NAMES_KEPT = 20;
const NAMES_SHOWN = 3;

/** Counts files, and keeps the first few names for a message. */
export class Names {
  count = 0;
  readonly names: string[] = [];

  add(name: string, count = 1): void {
    this.count += count;
    if (this.names.length < NAMES_KEPT) this.names.push(name);
  }

  describe(): string {
    const shown = this.names.slice(0, NAMES_SHOWN);
    const more = this.count - shown.length;
    return shown.map(quote).join(", ") + (more > 0 ? ` and ${formatNumber(more)} more` : "");
  }
}
