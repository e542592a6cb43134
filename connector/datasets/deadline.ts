import { MAX_DOWNLOAD_MS, MAX_SILENCE_MS } from "./limits.ts";

/** Aborts a transfer that takes too long in all, or that stalls. */
export class Deadline {
  /** Completes "The image …", once time has run out. */
  problem: string | undefined;
  readonly #controller = new AbortController();
  readonly #total: NodeJS.Timeout;
  readonly #silence: NodeJS.Timeout;

  constructor(totalMs = MAX_DOWNLOAD_MS) {
    const abortAfter = (ms: number, problem: string): NodeJS.Timeout =>
      setTimeout(() => {
        this.problem = `${problem} ${ms / 1000} s`;
        this.end();
      }, ms);
    this.#total = abortAfter(totalMs, "did not arrive within the limit of");
    this.#silence = abortAfter(MAX_SILENCE_MS, "did not arrive: the server was silent for");
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  progress(): void {
    this.#silence.refresh();
  }

  /** Also closes whatever is still open. */
  end(): void {
    clearTimeout(this.#total);
    clearTimeout(this.#silence);
    this.#controller.abort();
  }
}
