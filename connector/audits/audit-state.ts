import { isDeepStrictEqual } from "node:util";
import pLimit from "p-limit";
import type { Dataset } from "../datasets/dataset.ts";
import type { Dispute, Labels, Pattern, Ruling } from "../engine/questions.ts";
import type { EngineSettings } from "../engine/settings.ts";
import { ChangedImageError } from "../imaging/image-errors.ts";
import type { ReadImage } from "../imaging/picture.ts";
import type { Audit } from "../model/audit.ts";
import { knownName } from "../model/labeler-names.ts";
import type { NearCopyFindings } from "../model/near-copies.ts";
import type { Facts } from "../quality/facts.ts";
import { Inquiry } from "../quality/inquiry.ts";
import type { AuditResult } from "../quality/result.ts";
import { randomId } from "../random-id.ts";
import type { AuditStore, Decisions } from "../store/audit-store.ts";
import type { Basis } from "../store/basis.ts";
import type { Comparison } from "../store/copy-store.ts";
import { withVoided } from "../store/image-store.ts";
import type { AuditView, Caveat, ImageProblem } from "./audit-view.ts";
import { caveatsOf, type Misfit, warningOf } from "./fit.ts";
import { fileDigest, type ImageRecords } from "./images/image-records.ts";
import { TrustedLabels } from "./images/trusted-labels.ts";
import { nearCopyCaveats } from "./near-copies/caveats.ts";
import { ComparisonLog } from "./near-copies/comparison-log.ts";
import { NearCopies } from "./near-copies/near-copies.ts";
import { rulingChanges } from "./ruling-changes.ts";

export interface StateInputs {
  readonly audit: Audit;
  readonly dataset: Dataset;
  readonly settings: EngineSettings;
  readonly records: ImageRecords;
  readonly removed: readonly string[];
  readonly basis?: Basis | undefined;
}

interface Stored {
  readonly createdAt: string;
  readonly decided: number;
  readonly facts: Facts & Decisions;
  /** Everyone who has answered or skipped. */
  readonly labelers: readonly string[];
  readonly comparisons: readonly Comparison[];
  readonly splits: ReadonlySet<string>;
}

/** Starts from the clock, so that a restart or another replica does not repeat a number. */
let lastRevision = Date.now() * 1000;

/** An audit in memory: its stored facts, read against the images that are there to count. */
export class AuditState implements AuditView {
  readonly id: string;
  readonly audit: Audit;
  readonly dataset: Dataset;
  readonly basis: Basis | undefined;
  readonly inquiry: Inquiry;
  /** Only an audit that is loaded for running has them. */
  readonly embeddings: EngineSettings["embeddings"];
  readonly records: ImageRecords;
  readonly trusted: TrustedLabels;
  readonly nearCopies: NearCopies;
  readonly createdAt: string;
  lastAnswerAt: string | null = null;
  hasTypedNames = false;
  /** Only a state that is loaded for reading can have any. */
  misfits: readonly Misfit[] = [];
  /** A label or an answer has begun or ceased to count, which calls for a new state. */
  isOutdated = false;
  /** Changes with what it shows. No two states of a process share a value. */
  revision = ++lastRevision;
  /** As `revision`, but for decisions: other processes take those in without loading it anew. */
  workRevision = this.revision;
  /** Spelled as their stored answers are, which may be in another letter case than the audit's. */
  readonly referees: readonly string[];
  /** Those that the inquiry has been told of. */
  overrules: ReadonlyMap<string, Labels>;
  /** Likewise, oldest first. */
  rulings: readonly Ruling[];
  /** The store's count of decisions when they were last read. */
  #decided: number;
  readonly #inTurn = pLimit(1);
  #standings: Facts["standings"];
  #result: AuditResult | undefined;
  readonly #removed: readonly string[];
  /** As the records had them when the inquiry was built. */
  readonly #unseen: ReadonlySet<string>;
  readonly #givenUp: number;

  static async load(store: AuditStore, inputs: StateInputs): Promise<AuditState> {
    const { createdAt = "", decided = 0 } = (await store.control.read()) ?? {};
    const facts = await store.facts();
    const labelers = [...(await store.annotations.lastSeen()).keys()];
    const copies = {
      comparisons: await store.copies.comparisons(),
      splits: await store.copies.splits(),
    };
    const stored = { createdAt, decided, facts, labelers, ...copies };
    const state = new AuditState(store.id, stored, inputs);
    state.lastAnswerAt = await store.annotations.lastAnswerAt();
    state.hasTypedNames = (await store.embedded.secret()) !== undefined;
    return state;
  }

  private constructor(id: string, stored: Stored, inputs: StateInputs) {
    const { createdAt, decided, facts, labelers } = stored;
    const { audit, dataset, settings, records, removed } = inputs;
    this.id = id;
    this.createdAt = createdAt;
    this.audit = audit;
    this.dataset = dataset;
    this.records = records;
    this.embeddings = settings.embeddings;
    this.referees = (audit.quality.referees ?? []).map((name) => knownName(name, labelers));
    this.overrules = facts.overrules;
    this.rulings = facts.rulings;
    this.#decided = decided;
    this.#standings = facts.standings;
    this.basis = inputs.basis;
    this.#removed = removed;
    this.trusted = new TrustedLabels(settings.known, records);
    this.#unseen = new Set(records.unseen);
    this.#givenUp = records.givenUp.size;

    const { leftOut } = records;
    const images =
      leftOut.size === 0 ? settings.images : settings.images.filter((image) => !leftOut.has(image));
    const known = this.trusted.sifted() ?? settings.known;
    const options = { facts: withoutAnswersOn(this.#unseen, facts), newId: randomId };
    const quality = { ...audit.quality, referees: this.referees };
    this.inquiry = new Inquiry({ ...settings, images, known }, quality, options);
    for (const image of records.unreachable.keys()) this.inquiry.postpone(image);
    this.nearCopies = new NearCopies({
      ...{ inquiry: this.inquiry, records, splits: stored.splits, subjects: settings.subjects },
      counted: audit.dataset?.nearCopies ?? "once",
      log: new ComparisonLog(records, stored.comparisons),
      trustedLabels: () => {
        const ruled = new Set(this.rulings.map(({ image }) => image));
        return (id) => (ruled.has(id) || this.overrules.has(id) ? undefined : known?.get(id));
      },
    });
  }

  get caveats(): Caveat[] {
    this.result();
    return [
      ...this.misfits.map(warningOf),
      ...caveatsOf(this.audit, this.basis),
      ...nearCopyCaveats(this.nearCopies, this.audit),
    ];
  }

  /** Takes in what the records now say of these images. */
  follow(images: readonly string[]): void {
    for (const image of images) {
      if (this.records.unreachable.has(image)) this.inquiry.postpone(image);
      else this.inquiry.resume(image);
      if (this.records.leftOut.has(image)) this.inquiry.leaveOut(image);
      this.isOutdated ||= this.trusted.areOutdatedBy(image) || this.#wasMistaken(image);
      this.touch();
    }
    this.isOutdated ||= this.records.givenUp.size !== this.#givenUp;
  }

  readonly read: ReadImage = async (image) => {
    const file = await this.dataset.read(image);
    if (this.records.hasChanged(image, fileDigest(file))) throw new ChangedImageError(image);
    return file;
  };

  /** Takes in the decisions that were stored since the last time, by any process. */
  readDecisions(store: AuditStore): Promise<void> {
    return this.#inTurn(async () => {
      const decided = (await store.control.read())?.decided ?? 0;
      if (decided <= this.#decided) return;
      const { nearCopies } = this;
      const [splits, compared] = [await store.copies.splits(), nearCopies.log.length];
      await nearCopies.log.catchUp(store.copies);
      this.decide(await store.decisions());
      if (compared < nearCopies.log.length || !isDeepStrictEqual(splits, nearCopies.splits)) {
        nearCopies.splits = splits;
        this.#noteChange();
      }
      // Whoever asks the inquiry next must find it with the merges that now hold.
      if (nearCopies.log.hasResemblances) this.result();
      this.#decided = decided;
    });
  }

  /** Takes in an auditor's decisions, as they are stored now. */
  decide({ standings, overrules, rulings }: Decisions): void {
    for (const [labeler, standing] of standings) {
      // A failed rating comes from the inquiry, and must not undo a later decision.
      if (standing === "failed-rating" || standing === this.#standings.get(labeler)) continue;
      this.inquiry.setStanding(labeler, standing);
      this.nearCopies.review();
      this.#noteChange();
    }
    for (const image of new Set([...this.overrules.keys(), ...overrules.keys()])) {
      if (isDeepStrictEqual(overrules.get(image), this.overrules.get(image))) continue;
      this.inquiry.overrule(image, overrules.get(image) ?? null);
      this.nearCopies.review(image);
      this.#noteChange();
    }
    for (const change of rulingChanges(this.rulings, rulings)) {
      this.inquiry.rule(...change);
      this.nearCopies.review(change[0]);
      this.#noteChange();
    }
    this.#standings = standings;
    this.overrules = overrules;
    this.rulings = rulings;
  }

  /** To be called after each change to the inquiry's facts. */
  touch(): void {
    this.#noteChange();
    this.workRevision = this.revision;
  }

  result(): AuditResult {
    if (this.#result) return this.#result;
    const { merges } = this.nearCopies;
    const result = this.nearCopies.settle();
    if (merges !== this.nearCopies.merges) this.#noteChange();
    this.#result = result;
    return result;
  }

  /** Decides the merges afresh, from all that has been said of the merged images too. */
  reviewMerges(): void {
    this.nearCopies.review();
    this.#result = undefined;
    this.result();
  }

  nearCopyFindings(): NearCopyFindings {
    this.result();
    return this.nearCopies.findings;
  }

  facts(): Facts {
    return this.inquiry.facts();
  }

  membersOf(pattern: Pattern): string[] {
    return this.inquiry.membersOf(pattern);
  }

  disputes(most: number): Dispute[] {
    return this.inquiry.disputes(most);
  }

  learnedLabels(): Map<string, Pattern> {
    const learned = this.inquiry.learnedLabels();
    for (const [image, labels] of this.nearCopies.learnedLabels()) learned.set(image, labels);
    return learned;
  }

  imageProblems(): ImageProblem[] {
    const detail = "It was in the dataset at an earlier run, and no longer counts.";
    const removed = this.#removed.map((image) => ({ image, kind: "removed", detail }) as const);
    return [...this.records.problems(), ...removed];
  }

  /** It passed for a picture of its own, and any others with its bytes for copies. */
  #wasMistaken(image: string): boolean {
    const { records } = this;
    return records.unseen.has(image) && !this.#unseen.has(image) && records.mayHavePassed(image);
  }

  #noteChange(): void {
    this.revision = ++lastRevision;
    this.#result = undefined;
  }
}

/** Whoever was shown a notice picture has not seen the image. */
function withoutAnswersOn(images: ReadonlySet<string>, facts: Facts): Facts {
  if (images.size === 0) return facts;
  const questions = facts.questions.map((asked) => ({
    ...asked,
    question: withVoided(asked.question, images),
  }));
  return { ...facts, questions };
}
