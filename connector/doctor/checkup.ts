import { UserError } from "../errors.ts";

export type Check =
  | "audit"
  | "dataset"
  | "images"
  | "crops"
  | "embeddings"
  | "port"
  | "token"
  | "version"
  | "referees"
  | "config"
  | "queue"
  | "webhook"
  | "pictures"
  | "clean-up";

export interface Problem {
  readonly message: string;
  readonly remedy?: string | undefined;
}

export interface Finding extends Problem {
  readonly check: Check;
  /** With a warning, the audit still works. */
  readonly status: "ok" | "warning" | "failed" | "skipped";
}

/** Collects the findings of `doctor`, and tells of each as it is made. */
export class Checkup {
  readonly findings: Finding[] = [];
  readonly #onFinding: (finding: Finding) => void;
  readonly signal: AbortSignal | undefined;

  /** Once `signal` is aborted, the only check still attempted is the clean-up. */
  constructor(onFinding: (finding: Finding) => void = () => {}, signal?: AbortSignal) {
    this.#onFinding = onFinding;
    this.signal = signal;
  }

  pass(check: Check, message: string): void {
    this.add(check, "ok", { message });
  }

  skip(checks: readonly Check[], message: string): void {
    for (const check of checks) this.add(check, "skipped", { message });
  }

  add(check: Check, status: Finding["status"], { message, remedy }: Problem): void {
    if (this.signal?.aborted && check !== "clean-up") return;
    const finding = { check, status, message, remedy };
    this.findings.push(finding);
    this.#onFinding(finding);
  }

  /** A UserError fails the check, and gives undefined. */
  async attempt<Result>(check: Check, work: () => Promise<Result>): Promise<Result | undefined> {
    if (this.signal?.aborted && check !== "clean-up") return undefined;
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.add(check, "failed", error);
      return undefined;
    }
  }
}
