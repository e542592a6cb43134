import { REFUSALS } from "../../label-config/refusals.ts";
import { element, place } from "./dom.ts";
import type { TaskView } from "./task-view.ts";

const MAGNIFIER_KEY = ["M", "magnifier"] as const;
const KEYS = {
  pick: [["← ↑ ↓ →", "move"], ["Space", "pick"], MAGNIFIER_KEY],
  any: [["← ↑ ↓ →", "move"], MAGNIFIER_KEY],
  point: [],
} as const;

/** The line beside the answers: this task's count of picks, the keys, and what blocks Submit. */
export class Status {
  readonly #view: TaskView;
  readonly #count = element("span", "coverage-count");
  readonly #refusal = element("span", "coverage-refusal");
  #refused = false;

  constructor(view: TaskView, signal: AbortSignal) {
    this.#view = view;
    this.#count.role = "status";
    this.#refusal.role = "alert";
    const keys = KEYS[view.kind].map(([key, action]) =>
      element("span", "", element("kbd", "", key), ` ${action}`),
    );
    const hints = element("span", "coverage-keys", ...keys);
    const line = element("div", "coverage-status", this.#count, this.#refusal, hints);
    place(view.find(".coverage-answers"), line, signal);
  }

  allowsSubmit(): boolean {
    this.#refused = true;
    this.update();
    return !this.#refused;
  }

  /** A contradiction shows at once. An answer that is merely unfinished waits for a try to submit. */
  update(): void {
    const { kind, picks } = this.#view;
    const refusal = this.#view.refusal();
    this.#refused &&= refusal !== undefined;
    write(this.#count, kind === "pick" ? `${picks} picked` : "");
    write(this.#refusal, this.#refused || refusal === REFUSALS.contradiction ? refusal : "");
  }
}

/** Writing the same text again would be a change to the page, and call for another update. */
function write(target: HTMLElement, text = ""): void {
  if (target.textContent !== text) target.textContent = text;
}
