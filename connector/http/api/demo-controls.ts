/** What `ls-coverage demo` lets the dashboard know and do. */
export interface DemoControls {
  /** Undefined until the demo's audit exists. */
  readonly auditId: string | undefined;
  /** What the pictures are and what is asked of them, in a sentence or two. */
  readonly about: string;
  /** Whose pictures they are, with their licence. */
  readonly credit: string;
  /** Whether simulated labelers are at work. */
  readonly simulating: boolean;
  /** Resolves once they have started or stopped. Safe to repeat. */
  setSimulating(on: boolean): void | Promise<void>;
}
