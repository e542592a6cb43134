import { buildTaskData, readResult, writeResult } from "../../label-config/index.ts";
import type { Answer, Question } from "../engine/questions.ts";
import { type Notify, UserError } from "../errors.ts";
import type { LabelStudioClient } from "../label-studio/client.ts";
import type { Link, LinkStore } from "../label-studio/link.ts";
import { PictureStore } from "../label-studio/picture-store.ts";
import { type ProjectAudit, setUpProject } from "../label-studio/project.ts";
import { LabelStudioQueue } from "../label-studio/queue.ts";
import { registerWebhook } from "../label-studio/webhook.ts";
import { type TaskReport, WEBHOOK_SECRET_HEADER } from "../queue/task-queue.ts";
import { randomId } from "../random-id.ts";
import type { Problem } from "./checkup.ts";
import type { Probe } from "./probe.ts";

/** Community calls before it replies to the annotation; other editions do so in the background. */
const WEBHOOK_WITHIN_MS = 3000;

const GRID = { images: ["first", "second"], target: [{}], reverse: false };
const PICK: Question = { kind: "pick", ...GRID };
const ANY: Question = { kind: "any", ...GRID };
const POINT: Question = { kind: "point", images: ["first"] };
const ANSWER: Answer = { kind: "pick", picked: [1] };

export function memoryStore(id: string): LinkStore {
  let kept: unknown;
  return {
    id,
    queueState: async () => kept,
    setQueueState: async (state) => {
      kept = state;
    },
  };
}

/** Goes through the steps of an audit in a project of its own, with the code that audits use. */
export class Trial {
  readonly #client: LabelStudioClient;
  readonly #audit: ProjectAudit;
  readonly #probe: Probe;
  readonly #link: Link;
  readonly #queue: LabelStudioQueue;
  #refusal: Problem | undefined;

  static async start(
    client: LabelStudioClient,
    { attributes }: Pick<ProjectAudit, "attributes">,
    probe: Probe,
    store: LinkStore,
    notify: Notify,
  ): Promise<Trial> {
    const audit = { name: "trial by ls-coverage doctor", attributes };
    const link = await setUpProject(client, audit, store, false, notify);
    const trial = new Trial(client, audit, probe, link);
    await registerWebhook(client, trial.#link, probe.webhookUrl, (refusal) => {
      trial.#refusal = refusal;
    });
    return trial;
  }

  private constructor(client: LabelStudioClient, audit: ProjectAudit, probe: Probe, link: Link) {
    this.#client = client;
    this.#audit = audit;
    this.#probe = probe;
    this.#link = link;
    this.#queue = new LabelStudioQueue(client, link, { hasWebhook: true });
  }

  /** Offers a task of each kind to the account with this email, and answers one. */
  async work(email: string): Promise<void> {
    const project = this.#link.state.projectId;
    await this.#queue.withdraw(await this.#offer(ANY, []));
    await this.#offer(POINT, [email]);
    const { key, ref } = await this.#offer(PICK, []);
    const next = await this.#client.nextTask(project);
    if (next === undefined) throw queueFault("hands out no task, although one is open");
    if (String(next) !== ref) {
      throw queueFault("hands out a task that was withdrawn, or is meant for someone else");
    }

    const { attributes } = this.#audit;
    await this.#client.annotate(next, { result: writeResult(PICK, ANSWER, attributes) });
    const reports: TaskReport[] = [];
    await this.#queue.poll([], async (page) => void reports.push(...page));
    const [found] = reports.find((report) => report.key === key)?.annotations ?? [];
    if (found?.labeler !== email || !("answer" in readResult(PICK, found.result, attributes))) {
      throw queueFault("does not give an answer back as it was submitted");
    }
  }

  /** After `work`, whose answer sets the webhook off. */
  async webhookProblem(): Promise<Problem | undefined> {
    if (this.#refusal) return this.#refusal;
    const call = await this.#probe.webhookCall(WEBHOOK_WITHIN_MS);
    const where = new URL(this.#probe.webhookUrl ?? "").origin;
    if (!call) {
      return {
        message: `Label Studio took a webhook to ${where}, but its call did not arrive. Polling would carry the audit, and labelers may have to wait for a next task.`,
        remedy:
          "Give --webhook-url the address at which Label Studio's server reaches this connector (in a container, 127.0.0.1 is the container itself), and --host 0.0.0.0 if it comes from elsewhere. Or use --no-webhook.",
      };
    }
    const { webhook } = this.#queue;
    const hasSecret = call.headers[WEBHOOK_SECRET_HEADER.toLowerCase()] === webhook?.secret;
    if (hasSecret && (await webhook?.read(call.body)) !== "poll") return undefined;
    return {
      message: `The webhook arrives at ${where} without ${hasSecret ? "the annotation" : "its secret"}.`,
      remedy: `Have the proxy on the way pass on the body and the ${WEBHOOK_SECRET_HEADER} header.`,
    };
  }

  /** Stores the probe's picture in Label Studio, and resolves to its address there. */
  storePicture(): Promise<string> {
    const pictures = new PictureStore(this.#client, this.#link, this.#audit.name, () => {});
    return pictures.add(randomId(), this.#probe.picture);
  }

  async #offer(question: Question, avoid: string[]): Promise<{ key: string; ref: string }> {
    const { picture, pictureUrl } = this.#probe;
    const dataFor = (url: string): Record<string, unknown> =>
      buildTaskData(question, url, this.#audit.attributes);
    const key = randomId();
    const offer = { key, avoid, data: dataFor(pictureUrl), dataFor, picture: async () => picture };
    return { key, ref: await this.#queue.offer(offer, false) };
  }
}

function queueFault(what: string): UserError {
  return new UserError(
    "queue-differs",
    `Label Studio ${what}.`,
    "Use Label Studio Community 1.15 to 1.23, or unset LABEL_STUDIO_URL to label in the built-in editor.",
  );
}
