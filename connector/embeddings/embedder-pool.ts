import type { ChildProcess } from "node:child_process";
import { availableParallelism, constants, getPriority, setPriority } from "node:os";
import { UserError } from "../errors.ts";
import { forkBeside } from "../fork-beside.ts";
import type { Job, Reply, Setup } from "./embedder-messages.ts";

/** Each holds a copy of the model. Further cores become their threads. */
const MAX_PROCESSES = 8;
const MAX_JOB_MS = 300_000;
const CRASHES_IN_A_ROW = 5;

interface Worker {
  readonly child: ChildProcess;
  /** Those who wait for a reply, in order. */
  readonly waiting: ((reply: Reply) => void)[];
  readonly watchdog: NodeJS.Timeout;
}

/**
 * Processes that decode and embed images, at a low priority: they take the time that drawing tasks
 * and answering requests leave over, and their crash is not the audit's.
 */
export class EmbedderPool {
  readonly size = Math.min(availableParallelism(), MAX_PROCESSES);
  readonly #setup: Setup;
  readonly #workers = new Set<Worker>();
  #crashes = 0;
  #isClosed = false;

  constructor(setup: Omit<Setup, "threads">) {
    this.#setup = { ...setup, threads: Math.floor(availableParallelism() / this.size) };
  }

  /** Fails with a UserError if the model cannot be run at all. */
  async ask(job: Job): Promise<Reply> {
    if (this.#isClosed) return { vectors: [] };
    const { child, waiting, watchdog } = this.#leastBusy();
    if (waiting.length === 0) watchdog.refresh();
    const reply = await new Promise<Reply>((resolve) => {
      waiting.push(resolve);
      child.send(job);
    });
    const { failure } = reply;
    if (failure) throw new UserError(failure.code, failure.message, failure.remedy ?? "");
    if ("image" in job && reply.vectors.length > 0) this.#crashes = 0;
    if (this.#crashes < CRASHES_IN_A_ROW) return reply;
    throw new UserError(
      "embedder-crashed",
      `The process that runs the model ${this.#setup.model.name} keeps stopping.`,
      "Give it more memory, or name a smaller model.",
    );
  }

  close(): void {
    this.#isClosed = true;
    for (const worker of this.#workers) this.#end(worker);
  }

  #leastBusy(): Worker {
    const [idlest] = [...this.#workers].sort((a, b) => a.waiting.length - b.waiting.length);
    const isFull = this.#workers.size >= this.size;
    return idlest && (isFull || idlest.waiting.length === 0) ? idlest : this.#start();
  }

  #start(): Worker {
    const child = forkBeside(import.meta.url, "embedder-process");
    lowerPriority(child);
    const waiting: Worker["waiting"] = [];
    const crash = (): void => {
      if (this.#workers.has(worker)) this.#crashes++;
      this.#end(worker);
    };
    const watchdog = setTimeout(() => waiting.length > 0 && crash(), MAX_JOB_MS).unref();
    const worker = { child, waiting, watchdog };
    child.on("error", crash).on("exit", crash);
    child.on("message", (reply: Reply) => {
      watchdog.refresh();
      waiting.shift()?.(reply);
    });
    child.send(this.#setup);
    this.#workers.add(worker);
    return worker;
  }

  #end(worker: Worker): void {
    this.#workers.delete(worker);
    clearTimeout(worker.watchdog);
    worker.child.kill("SIGKILL");
    const reply = { vectors: [], imageProblem: "The process that was embedding it stopped." };
    for (const resolve of worker.waiting.splice(0)) resolve(reply);
  }
}

/** At once, since on Linux only the threads that start later inherit it. */
function lowerPriority({ pid }: ChildProcess): void {
  const { PRIORITY_BELOW_NORMAL } = constants.priority;
  try {
    if (pid) setPriority(pid, Math.max(getPriority(), PRIORITY_BELOW_NORMAL));
  } catch {
    // Some sandboxes forbid it, and the work can go on without.
  }
}
