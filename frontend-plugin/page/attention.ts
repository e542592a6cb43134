const IDLE_MS = 90_000;

/** Whether the labeler is at the page, and for how long they have been at a task. */
export class Attention {
  #lastInput = performance.now();
  #since = performance.now();
  #spent = 0;

  /** `onChange` hears that the page was hidden, or that the labeler is back. */
  constructor(onChange: () => void) {
    const stir = (): void => {
      const wasIdle = this.isIdle;
      this.#lastInput = performance.now();
      if (wasIdle) onChange();
    };
    for (const type of ["pointermove", "pointerdown", "keydown"]) {
      window.addEventListener(type, stir, { capture: true, passive: true });
    }
    document.addEventListener("visibilitychange", () => {
      this.#lastInput = performance.now();
      if (document.hidden) this.#spent += performance.now() - this.#since;
      this.#since = performance.now();
      onChange();
    });
  }

  get isIdle(): boolean {
    return performance.now() - this.#lastInput > IDLE_MS;
  }

  /** Since `startTask`, without the time that the page was hidden. */
  get seconds(): number {
    return Math.round(this.#spent + performance.now() - this.#since) / 1000;
  }

  startTask(): void {
    this.#lastInput = performance.now();
    this.#since = performance.now();
    this.#spent = 0;
  }
}
