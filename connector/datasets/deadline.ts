import { MAX_DOWNLOAD_MS, MAX_SILENCE_MS } from "./limits.ts";

/** Aborts a transfer that takes too long in all, or that stalls. */
export class Deadline {
  /** Completes "The image …", once time has run out. */
  problem: string | undefined;
  readonly #controller = new AbortController();
  readonly #total: NodeJS.Timeout;
  readonly #silence: NodeJS.Timeout;
  #isSuspended = false;

  constructor(totalMs = MAX_DOWNLOAD_MS) {
    const abortAfter = (ms: number, problem: string): NodeJS.Timeout =>
      setTimeout(() => {
        if (this.#isSuspended) return;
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

  /** A wait of our own choosing is not the server's fault, so the clock starts anew after it. */
  async startAfter(wait: Promise<void>): Promise<void> {
    this.#isSuspended = true;
    await wait;
    this.#isSuspended = false;
    this.#total.refresh();
    this.progress();
  }

  /** Also closes whatever is still open. */
  end(): void {
    clearTimeout(this.#total);
    clearTimeout(this.#silence);
    this.#controller.abort();
  }
}
