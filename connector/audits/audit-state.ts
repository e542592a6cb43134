import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Dataset } from "../datasets/dataset.ts";
import type { Labels, Pattern } from "../engine/questions.ts";
import type { EngineSettings } from "../engine/settings.ts";
import type { Facts } from "../quality/facts.ts";
import { Inquiry } from "../quality/inquiry.ts";
import type { AuditResult } from "../quality/result.ts";
import type { AuditStore, Decisions } from "../store/audit-store.ts";
import type { Audit } from "./audit.ts";
import type { AuditView, ImageProblem } from "./audit-view.ts";
import type { ImageRecords } from "./images/image-records.ts";

export interface Ingredients {
  readonly audit: Audit;
  readonly dataset: Dataset;
  readonly settings: EngineSettings;
  readonly records: ImageRecords;
  readonly removed: readonly string[];
}

export function randomId(): string {
  return randomBytes(16).toString("hex");
}

/** Starts from the clock, so that a restart or another replica does not repeat a number. */
let lastRevision = Date.now() * 1000;

/** An audit in memory: its stored facts, read against the images that are there to count. */
export class AuditState implements AuditView {
  readonly id: string;
  readonly audit: Audit;
  readonly dataset: Dataset;
  readonly inquiry: Inquiry;
  readonly records: ImageRecords;
  readonly createdAt: string;
  lastAnswerAt: string | null = null;
  /** Changes with what it shows. No two states of a process share a value. */
  revision = ++lastRevision;
  /** Those that the inquiry has been told of. */
  overrules: ReadonlyMap<string, Labels>;
  #standings: Facts["standings"];
  #result: AuditResult | undefined;
  readonly #removed: readonly string[];
  /** Trusted labels count only once their image has been reached: it may be a copy, or not exist. */
  readonly #withheld: ReadonlySet<string>;

  static async load(store: AuditStore, ingredients: Ingredients): Promise<AuditState> {
    const createdAt = (await store.control.read())?.createdAt ?? "";
    const state = new AuditState(store.id, createdAt, await store.facts(), ingredients);
    state.lastAnswerAt = await store.annotations.lastAnswerAt();
    return state;
  }

  private constructor(id: string, createdAt: string, facts: Facts, ingredients: Ingredients) {
    const { audit, dataset, settings, records, removed } = ingredients;
    this.id = id;
    this.createdAt = createdAt;
    this.audit = audit;
    this.dataset = dataset;
    this.records = records;
    this.overrules = facts.overrules;
    this.#standings = facts.standings;
    this.#removed = removed;
    this.#withheld = new Set([...records.unreachable.keys()].filter((id) => this.#withholds(id)));

    const { leftOut } = records;
    const images =
      leftOut.size === 0 ? settings.images : settings.images.filter((image) => !leftOut.has(image));
    const known =
      this.#withheld.size === 0
        ? settings.known
        : new Map([...(settings.known ?? [])].filter(([image]) => !this.#withheld.has(image)));
    const options = { facts, newId: randomId };
    this.inquiry = new Inquiry({ ...settings, images, known }, audit.quality, options);
    for (const image of records.unreachable.keys()) this.inquiry.postpone(image);
  }

  /** Takes in what the records now say of an image. False if that calls for a new state. */
  follow(image: string): boolean {
    if (this.records.unreachable.has(image)) this.inquiry.postpone(image);
    else this.inquiry.resume(image);
    if (this.records.leftOut.has(image)) this.inquiry.leaveOut(image);
    this.touch();
    return this.#withheld.has(image) === this.#withholds(image);
  }

  /** Takes in an auditor's decisions, as they are stored now. */
  decide({ standings, overrules }: Decisions): void {
    for (const [labeler, standing] of standings) {
      // A failed rating comes from the inquiry, and must not undo a later decision.
      if (standing === "failed-rating" || standing === this.#standings.get(labeler)) continue;
      this.inquiry.setStanding(labeler, standing);
      this.touch();
    }
    for (const image of new Set([...this.overrules.keys(), ...overrules.keys()])) {
      if (isDeepStrictEqual(overrules.get(image), this.overrules.get(image))) continue;
      this.inquiry.overrule(image, overrules.get(image) ?? null);
      this.touch();
    }
    this.#standings = standings;
    this.overrules = overrules;
  }

  /** To be called after each change to the inquiry's facts. */
  touch(): void {
    this.revision = ++lastRevision;
    this.#result = undefined;
  }

  result(): AuditResult {
    this.#result ??= this.inquiry.result();
    return this.#result;
  }

  facts(): Facts {
    return this.inquiry.facts();
  }

  membersOf(pattern: Pattern): string[] {
    return this.inquiry.membersOf(pattern);
  }

  learnedLabels(): Map<string, Pattern> {
    return this.inquiry.learnedLabels();
  }

  imageProblems(): ImageProblem[] {
    const detail = "It was in the dataset at an earlier run, and no longer counts.";
    const removed = this.#removed.map((image) => ({ image, kind: "removed", detail }) as const);
    return [...this.records.problems(), ...removed];
  }

  #withholds(image: string): boolean {
    const { unreachable, files } = this.records;
    return unreachable.has(image) && !files.has(image) && (this.dataset.known?.has(image) ?? false);
  }
}
