import type { Labels } from "../../engine/questions.ts";
import type { Attributes, Prediction } from "../../engine/settings.ts";
import { UserError } from "../../errors.ts";
import { formatCount } from "../../format.ts";
import type { TaskWork } from "../../label-studio/source-project.ts";
import type { CommonOptions, LabelOptions } from "../../model/audit.ts";
import { quote, quoteAll } from "../../phrases.ts";
import type { Control } from "./controls.ts";
import { ResultReader } from "./results.ts";
import { type Meaning, Translation } from "./translation.ts";

/** Starts the model version of what any audit writes back. */
export const WRITTEN_BACK = "ls-coverage: ";

type Warn = (message: string) => void;

/** What the annotations so far agree on; no meaning if they do not. */
interface Consensus {
  readonly meaning: Meaning | undefined;
  readonly isGroundTruth: boolean;
}

/** What a project's settings add to its tasks. An export has neither. */
export interface ProjectContext {
  readonly controls?: readonly Control[];
  /** The model whose predictions the project shows. */
  readonly shownVersion?: string;
}

/** Turns tasks' annotations into trusted labels, and their predictions into a classifier. */
export class TaskLabels {
  readonly translations: readonly Translation[];
  readonly #options: LabelOptions;
  readonly #shownVersion: string | undefined;
  readonly #reader: ResultReader;
  readonly #consensus = new Map<string, Map<string, Consensus>>();
  readonly #predictions = new Map<string, Prediction>();
  readonly #versions = new Set<string>();
  #unreviewed = 0;

  constructor(
    attributes: Attributes,
    options: LabelOptions & CommonOptions,
    context: ProjectContext = {},
  ) {
    const mapping = new Map(Object.entries(options.mapping ?? {}));
    this.translations = attributes.map(
      (each) => new Translation(each, mapping.get(each.name) ?? {}, context.controls),
    );
    this.#options = options;
    this.#shownVersion = context.shownVersion;
    this.#reader = new ResultReader(this.translations, options.boxes !== undefined);
  }

  /** Several tasks may show one image, and their annotations are then taken together. */
  add(image: string, { annotations, predictions }: TaskWork): void {
    if (this.translations.length === 0) return;
    for (const annotation of annotations) {
      if (annotation.was_cancelled || annotation.last_action === "rejected") continue;
      // "Create annotations from predictions" makes these without anyone seeing the image.
      if (annotation.parent_prediction && !annotation.lead_time) this.#unreviewed++;
      else this.#addAnnotation(image, annotation.result, annotation.ground_truth === true);
    }
    this.#addPrediction(image, predictions);
  }

  /** Every label that is not used is reported. */
  finish(warn: Warn): { known?: Map<string, Labels>; predictions?: Map<string, Prediction> } {
    if (this.translations.length === 0) return {};
    this.#checkVersion();
    const known = new Map<string, Labels>();
    const unclear: string[] = [];
    for (const [image, byAttribute] of this.#consensus) {
      const trusted: [string, string | null][] = [];
      const hinted: [string, string | null][] = [];
      for (const [attribute, { meaning }] of byAttribute) {
        const isTrusted = meaning?.isExact && this.#options.trustLabels;
        if (meaning) (isTrusted ? trusted : hinted).push([attribute, meaning.value]);
      }
      if (trusted.length + hinted.length < byAttribute.size) unclear.push(image);
      if (trusted.length > 0) known.set(image, Object.fromEntries(trusted));
      if (hinted.length > 0) this.#hint(image, Object.fromEntries(hinted));
    }
    this.#report(unclear, warn);
    return {
      known: known.size > 0 ? known : undefined,
      predictions: this.#predictions.size > 0 ? this.#predictions : undefined,
    };
  }

  #addAnnotation(image: string, result: unknown, isGroundTruth: boolean): void {
    for (const [attribute, { meaning }] of this.#reader.read(result)) {
      const byAttribute = this.#consensus.get(image) ?? new Map<string, Consensus>();
      this.#consensus.set(image, byAttribute);
      const earlier = byAttribute.get(attribute);
      if (!earlier || (isGroundTruth && !earlier.isGroundTruth)) {
        byAttribute.set(attribute, { meaning, isGroundTruth });
      } else if (isGroundTruth === earlier.isGroundTruth) {
        if (meaning?.value === earlier.meaning?.value) continue;
        byAttribute.set(attribute, { meaning: undefined, isGroundTruth });
      }
    }
  }

  #addPrediction(image: string, predictions: TaskWork["predictions"]): void {
    const { modelVersion } = this.#options;
    const models = predictions
      .filter(({ model_version }) => !model_version?.startsWith(WRITTEN_BACK))
      .sort((a, b) => (a.id ?? 0) - (b.id ?? 0));
    for (const { model_version } of models) this.#versions.add(model_version ?? "");
    const wanted = modelVersion ?? this.#shownVersion;
    const chosen =
      models.findLast(({ model_version }) => model_version === wanted) ??
      (modelVersion === undefined ? models.at(-1) : undefined);
    if (!chosen) return;
    const values: [string, string | null][] = [];
    const scores: [string, number][] = [];
    for (const [attribute, statement] of this.#reader.read(chosen.result)) {
      if (!statement.meaning) continue;
      values.push([attribute, statement.meaning.value]);
      const score = statement.score ?? chosen.score;
      if (typeof score === "number") scores.push([attribute, score]);
    }
    if (values.length === 0) return;
    this.#predictions.set(image, {
      values: Object.fromEntries(values),
      ...(scores.length > 0 && { scores: Object.fromEntries(scores) }),
    });
  }

  /** A person's label that does not count is still a better guess than a model's. */
  #hint(image: string, values: Labels): void {
    const model = this.#predictions.get(image);
    this.#predictions.set(image, { values: { ...model?.values, ...values } });
  }

  #checkVersion(): void {
    const { modelVersion } = this.#options;
    if (modelVersion === undefined || this.#versions.has(modelVersion)) return;
    throw new UserError(
      "no-such-model-version",
      `No task has a model's prediction of the version ${quote(modelVersion)}.`,
      this.#versions.size > 0
        ? `Set \`modelVersion\` to one of ${quoteAll([...this.#versions])}.`
        : "There are no predictions by a model at all, so remove `modelVersion`.",
    );
  }

  #report(unclear: readonly string[], warn: Warn): void {
    this.#reader.report(warn);
    const isTrusting = this.#options.trustLabels && this.#consensus.size > 0;
    for (const { attribute, from, notOffered, strayEntries } of this.translations) {
      if (strayEntries.length > 0) {
        warn(`The mapping lists ${quoteAll(strayEntries)}, which ${quote(from)} does not offer.`);
      }
      if (notOffered.length === 0 || !isTrusting) continue;
      warn(
        `${quote(from)} has no choice for ${quoteAll(notOffered)}, so such images may carry another label. Only the choices listed under \`mapping.${attribute}.values\` are trusted; the others decide what is shown first.`,
      );
    }
    if (unclear.length > 0 && isTrusting) {
      warn(
        `${formatCount(unclear.length, "image")} with annotations that disagree or give no one value will be asked about: ${quoteAll(unclear.slice(0, 3))}${unclear.length > 3 ? " and others" : ""}.`,
      );
    }
    if (this.#unreviewed > 0) {
      warn(
        `${formatCount(this.#unreviewed, "annotation")} not used: copied from predictions, with no sign that a person looked.`,
      );
    }
  }
}
