import { type Labels, valueIn } from "../../engine/questions.ts";
import type { Attributes, Prediction } from "../../engine/settings.ts";
import { UserError } from "../../errors.ts";
import { formatCount } from "../../format.ts";
import type { ShippedLabelOptions } from "../../model/audit.ts";
import { didYouMean, quote, quoteAll } from "../../phrases.ts";
import type { Dataset } from "../dataset.ts";
import { LabelPool, type LabelValue } from "../label-pool.ts";
import { type Meaning, Translation } from "../label-studio-project/translation.ts";
import { reportAbsentValues } from "../manifest/row-labels.ts";
import { foldKey } from "../spelling.ts";
import type { Warn } from "../table.ts";
import { Tally } from "../tally.ts";
import type { PlacedBox } from "./place-boxes.ts";
import type { Drawing, DrawnBox } from "./scene.ts";

/** The field that every box has. */
const CLASS = "class";

export function isClassField(name: string): boolean {
  return foldKey(name) === CLASS;
}

interface Field {
  readonly translation: Translation;
  readonly key: string;
  readonly isInherited: boolean;
  readonly meanings: Map<string, Meaning | undefined>;
  readonly unlisted: Tally;
}

export interface BoxLabelOptions extends ShippedLabelOptions {
  readonly inherit: readonly string[];
}

/** What is known of each box: from its class, its own fields, and what it inherits from its image. */
export class BoxLabels {
  readonly #known = new Map<string, Labels>();
  readonly #predictions = new Map<string, Prediction>();
  readonly #guesses = new Map<Labels, Prediction>();
  readonly #attributes: Attributes;
  readonly #options: BoxLabelOptions;
  readonly #drawing: Drawing;
  readonly #source: Dataset;
  readonly #fields: readonly Field[];
  readonly #pool: LabelPool;
  readonly #isTrusted: boolean;
  /** The keys of all fields that boxes have. */
  readonly #met = new Set([CLASS]);

  constructor(attributes: Attributes, options: BoxLabelOptions, drawing: Drawing, source: Dataset) {
    this.#attributes = attributes;
    this.#options = options;
    this.#drawing = drawing;
    this.#source = source;
    this.#isTrusted = options.trustLabels ?? !drawing.hasScores;
    this.#pool = new LabelPool(attributes.map(({ name }) => name));
    this.#fields = attributes.map((attribute) => {
      const mapping = options.mapping?.[attribute.name] ?? {};
      const isInherited = options.inherit.includes(attribute.name);
      const key = foldKey(mapping.from ?? attribute.name);
      const controls = key === CLASS || isInherited ? undefined : drawing.controls;
      const translation = new Translation(attribute, mapping, controls);
      return { translation, key, isInherited, meanings: new Map(), unlisted: new Tally() };
    });
  }

  add(image: string, { id, drawn }: PlacedBox): void {
    for (const { fields } of drawn) for (const key of fields?.keys() ?? []) this.#met.add(key);
    const ofImage = this.#source.known?.get(image);
    const guessed = this.#source.predictions?.get(image);
    const trusted: LabelValue[] = [];
    const hinted: LabelValue[] = [];
    for (const field of this.#fields) {
      const { attribute } = field.translation;
      const meaning = field.isInherited ? undefined : meaningOf(field, drawn, id);
      const counts = this.#isTrusted && meaning?.isExact && !drawn.every((one) => one.isUnseen);
      trusted.push(
        field.isInherited ? own(ofImage, attribute) : counts ? meaning.value : undefined,
      );
      hinted.push(
        field.isInherited ? own(guessed?.values, attribute) : counts ? undefined : meaning?.value,
      );
    }
    if (trusted.some(isGiven)) this.#known.set(id, this.#pool.labelsOf(trusted));
    if (!hinted.some(isGiven)) return;
    const values = this.#pool.labelsOf(hinted);
    if (!this.#guesses.has(values)) this.#guesses.set(values, { values });
    const shared = guessed?.scores ? undefined : this.#guesses.get(values);
    this.#predictions.set(id, shared ?? { ...guessed, values });
  }

  finish(warn: Warn): Pick<Dataset, "known" | "predictions"> {
    for (const field of this.#fields) if (!field.isInherited) this.#report(field, warn);
    if (this.#drawing.hasScores && this.#options.trustLabels === undefined) {
      warn(
        "The boxes have scores, as a model's do. Their labels only decide what is shown first, and what the model missed is in no count. If people gave them, set `trustLabels: true`.",
      );
    }
    // A class that no box has is a true absence, and a project says which choices it offers.
    const chosen = this.#attributes.filter((_, at) => {
      const { key, isInherited, translation } = this.#fields[at] ?? {};
      return key !== CLASS && !isInherited && !translation?.control;
    });
    reportAbsentValues(this.#known, chosen, "dataset.boxes", warn);
    return {
      known: this.#known.size > 0 ? this.#known : undefined,
      predictions: this.#predictions.size > 0 ? this.#predictions : undefined,
    };
  }

  #report({ translation, key, unlisted, meanings }: Field, warn: Warn): void {
    const { attribute, from, control, notOffered } = translation;
    if (unlisted.rows > 0) {
      warn(
        `${formatCount(unlisted.rows, "label")} of boxes not used, as ${quote(attribute)} has no such value: ${quoteAll(unlisted.texts)}. Give each a value, or null for none, under \`mapping.${attribute}.values\`.`,
      );
    }
    if (notOffered.length > 0 && meanings.size > 0 && this.#isTrusted) {
      warn(
        `${quote(from)} has no choice for ${quoteAll(notOffered)}, so such boxes may carry another label. Only the choices listed under \`mapping.${attribute}.values\` are trusted; the others decide what is shown first.`,
      );
    }
    if (control || this.#met.has(key)) return;
    if (this.#options.mapping?.[attribute]) {
      throw new UserError(
        "no-such-column",
        `The mapping reads ${quote(attribute)} from ${quote(from)}, which the boxes do not have.`,
        `${didYouMean(key, [...this.#met])}They have ${quoteAll([...this.#met])}. If it is a label of the image that holds for each of its boxes, name the attribute in dataset.boxes.inherit.`,
      );
    }
    const values = new Set(this.#drawing.classes.map((name) => translation.meaningOf(name)?.value));
    values.delete(undefined);
    if (values.size < 2) return;
    warn(
      `The values of ${quote(attribute)} are classes of the boxes. To take them from there without asking, add \`mapping: { ${attribute}: class }\` under \`dataset\`.`,
    );
  }
}

/** A box that was drawn twice has a label only if the two do not disagree. */
function meaningOf(field: Field, drawn: readonly DrawnBox[], id: string): Meaning | undefined {
  const { key, meanings, translation, unlisted } = field;
  const found: (Meaning | undefined)[] = [];
  for (const box of drawn) {
    const text = key === CLASS ? box.class : box.fields?.get(key);
    if (!text) continue;
    if (!meanings.has(text)) meanings.set(text, translation.meaningOf(text));
    if (!meanings.get(text)) unlisted.add(text, id);
    found.push(meanings.get(text));
  }
  return found.every((one) => one?.value === found[0]?.value) ? found[0] : undefined;
}

function own(labels: Labels | undefined, attribute: string): LabelValue {
  return labels && Object.hasOwn(labels, attribute) ? valueIn(labels, attribute) : undefined;
}

function isGiven(value: LabelValue): boolean {
  return value !== undefined;
}
