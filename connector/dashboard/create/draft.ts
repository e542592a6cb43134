import type { Attributes, Pattern } from "../../engine/questions.ts";
import { STRATEGIES_WITH_CONFIDENCE, type StrategyName } from "../../engine/settings.ts";
import type { AuditNotes } from "../../model/audit.ts";
import { type Counting, countingOf } from "../../report/units.ts";

export type SourceKind = "folder" | "manifest" | "s3" | "labelStudioProject";
export type QualityChoice = "standard" | "votes" | "none";
export type EmbeddingsChoice = "none" | "built-in" | "model" | "file";

export interface ValueNotes {
  readonly description?: string;
  readonly examples?: string;
}

export interface AttributeDraft {
  readonly name: string;
  /** Separated by commas. */
  readonly values: string;
  /** The field of the dataset that has its labels. */
  readonly from?: string | undefined;
  readonly notes: readonly (ValueNotes & { readonly value: string })[];
}

/** The form's content, as typed. */
export interface Draft extends Required<AuditNotes> {
  readonly name: string;
  readonly sourceKind: SourceKind;
  readonly source: string;
  readonly endpoint: string;
  readonly ownLabels: "trust" | "ignore";
  readonly items: "images" | "boxes";
  /** This, `classes` and `exclude` are separated by commas. */
  readonly boxesFrom: string;
  readonly classes: string;
  readonly minSize: string;
  readonly subject: string;
  readonly exclude: string;
  readonly nearCopies: "once" | "each";
  readonly attributes: readonly AttributeDraft[];
  /** `all`, `named`, or the most attributes that a group may name. */
  readonly scope: string;
  readonly groups: readonly Pattern[];
  readonly impossible: readonly Pattern[];
  readonly threshold: string;
  readonly confidence: string;
  readonly budget: string;
  readonly strategy: StrategyName;
  readonly gridSize: string;
  readonly quality: QualityChoice;
  /** Separated by commas. */
  readonly referees: string;
  readonly predictions: string;
  readonly embeddings: EmbeddingsChoice;
  readonly embeddingsModel: string;
  readonly embeddingsFile: string;
  readonly embeddingsImages: string;
}

export interface DraftProps {
  readonly draft: Draft;
  readonly edit: (changes: Partial<Draft>) => void;
}

export const NO_ATTRIBUTE: AttributeDraft = { name: "", values: "", notes: [] };

export const NO_NOTES: Required<AuditNotes> = {
  instructions: "",
  purpose: "",
  owner: "",
  thresholdReason: "",
};

export const EMPTY_DRAFT: Draft = {
  ...NO_NOTES,
  name: "",
  sourceKind: "folder",
  source: "",
  endpoint: "",
  ownLabels: "trust",
  items: "images",
  boxesFrom: "",
  classes: "",
  minSize: "",
  subject: "",
  exclude: "",
  nearCopies: "once",
  attributes: [NO_ATTRIBUTE],
  scope: "all",
  groups: [{}],
  impossible: [],
  threshold: "50",
  confidence: "",
  budget: "",
  strategy: "pick",
  gridSize: "50",
  quality: "standard",
  referees: "",
  predictions: "",
  embeddings: "none",
  embeddingsModel: "",
  embeddingsFile: "",
  embeddingsImages: "",
};

export function mayHaveLabels(kind: SourceKind): boolean {
  return kind === "manifest" || kind === "labelStudioProject";
}

/** A value with a comma in it goes between double quotes. Any other quote is part of the value. */
export function splitValues(typed: string): string[] {
  const values = [...typed.matchAll(/\s*(?:"([^"]*)"\s*(?=[,，、\t]|$)|([^,，、\t]+))/g)];
  return values.map(([, quoted, plain]) => (quoted ?? plain ?? "").trim()).filter(Boolean);
}

export function joinValues(values: readonly string[]): string {
  return values.map((value) => (/[,，、]/.test(value) ? `"${value}"` : value)).join(", ");
}

/** As `splitValues`, but a comma between braces belongs to its pattern: `*.{png,gif}`. */
export function splitPatterns(typed: string): string[] {
  const shielded = typed.replace(/\{[^{}]*\}/g, (braces) => braces.replaceAll(",", "\0"));
  return splitValues(shielded).map((pattern) => pattern.replaceAll("\0", ","));
}

/** Those that are filled in far enough to build groups from. */
export function attributesOf(draft: Draft): Attributes {
  return draft.attributes
    .map(({ name, values }) => ({ name: name.trim(), values: splitValues(values) }))
    .filter(({ name, values }) => name !== "" && values.length > 0);
}

/** What the form still needs, where the service could not say so from the document. */
export function whatIsMissing(draft: Draft): string | undefined {
  const attributes = attributesOf(draft);
  const begun = draft.attributes.filter(({ name, values }) => (name + values).trim() !== "");
  const twice = attributes.find(
    ({ name }, index) => attributes.findIndex((other) => other.name === name) < index,
  );
  if (draft.source.trim() === "") return "Say where the images are.";
  if (begun.length === 0) return "Name an attribute and its values.";
  if (begun.length > attributes.length) return "Give each attribute a name and its values.";
  if (twice) return `Two attributes are called “${twice.name}”. Rename one.`;
  if (draft.scope === "named" && filled(draft.groups, attributes).length === 0) {
    return "Choose a value for at least one group.";
  }
  const embeddings = draft.strategy === "pick" && draft.embeddings;
  if (embeddings === "model" && !text(draft.embeddingsModel)) return "Name the model.";
  if (embeddings === "file" && !text(draft.embeddingsFile)) return "Name the embeddings file.";
  return undefined;
}

/** The draft as the content of an audit file. */
export function documentOf(draft: Draft): Record<string, unknown> {
  const { scope, strategy } = draft;
  const attributes = attributesOf(draft);
  const impossible = filled(draft.impossible, attributes);
  return {
    name: text(draft.name),
    purpose: text(draft.purpose),
    owner: text(draft.owner),
    dataset: datasetOf(draft),
    attributes: Object.fromEntries(
      draft.attributes.filter(({ name }) => text(name)).map(attributeEntry),
    ),
    instructions: text(draft.instructions),
    groups: scope === "named" ? filled(draft.groups, attributes) : undefined,
    maxDepth: Number(scope) < attributes.length ? Number(scope) : undefined,
    impossible: impossible.length > 0 ? impossible : undefined,
    threshold: number(draft.threshold),
    thresholdReason: text(draft.thresholdReason),
    confidence: STRATEGIES_WITH_CONFIDENCE.includes(strategy)
      ? number(draft.confidence)
      : undefined,
    budget: number(draft.budget),
    strategy,
    gridSize: number(draft.gridSize),
    quality: qualityOf(draft),
    predictions: text(draft.predictions),
    embeddings: strategy === "pick" ? embeddingsOf(draft) : undefined,
  };
}

/** The keys of `dataset` that say where it is. */
export function sourceOf({ sourceKind, source, endpoint }: Draft): Record<string, unknown> {
  return {
    [sourceKind]: sourceKind === "labelStudioProject" ? number(source) : text(source),
    endpoint: sourceKind === "s3" ? text(endpoint) : undefined,
  };
}

function datasetOf(draft: Draft): Record<string, unknown> {
  const mapped = draft.attributes.flatMap(({ name, from }) =>
    from && text(name) ? [[name.trim(), from]] : [],
  );
  const boxes = {
    from: filledList(splitValues(draft.boxesFrom)),
    classes: filledList(splitValues(draft.classes)),
    minSize: number(draft.minSize),
  };
  return {
    ...sourceOf(draft),
    exclude: filledList(splitPatterns(draft.exclude)),
    boxes: draft.items === "boxes" ? boxes : undefined,
    subject: text(draft.subject),
    nearCopies: draft.nearCopies === "once" ? undefined : draft.nearCopies,
    mapping: mapped.length > 0 ? Object.fromEntries(mapped) : undefined,
    // True would also count labels that come with a model's scores.
    trustLabels:
      mayHaveLabels(draft.sourceKind) && draft.ownLabels === "ignore" ? false : undefined,
  };
}

export function countingIn({ subject, items }: Draft): Counting {
  return countingOf({ subject: text(subject), boxes: items === "boxes" });
}

function filledList(list: string[]): string[] | undefined {
  return list.length > 0 ? list : undefined;
}

function embeddingsOf(draft: Draft): unknown {
  return {
    none: undefined,
    "built-in": true,
    model: { model: text(draft.embeddingsModel) },
    file: { file: text(draft.embeddingsFile), images: text(draft.embeddingsImages) },
  }[draft.embeddings];
}

/** Only checked picks allow for mistakes, and only they can be disputed before a referee. */
export function checksPicks({ strategy, quality }: Draft): boolean {
  return strategy === "pick" && quality !== "none";
}

function qualityOf(draft: Draft): unknown {
  const referees = checksPicks(draft) ? splitValues(draft.referees) : [];
  const settings = {
    ...(draft.quality === "votes" && { votes: 3 }),
    ...(referees.length > 0 && { referees }),
  };
  return Object.keys(settings).length > 0 ? settings : draft.quality;
}

function attributeEntry({ name, values, notes }: AttributeDraft): [string, unknown[]] {
  const described = splitValues(values).map((value) => {
    const note = notes.find((one) => one.value === value);
    const [description, examples] = [text(note?.description), text(note?.examples)];
    return description || examples ? { value, description, examples } : value;
  });
  return [name.trim(), described];
}

/** The part of a pattern that is still on offer after the attributes were edited. */
export function stillValid(pattern: Pattern, attributes: Attributes): Pattern {
  return Object.fromEntries(
    Object.entries(pattern).filter(([name, value]) =>
      attributes.some((attribute) => attribute.name === name && attribute.values.includes(value)),
    ),
  );
}

function filled(patterns: readonly Pattern[], attributes: Attributes): Pattern[] {
  return patterns
    .map((pattern) => stillValid(pattern, attributes))
    .filter((pattern) => Object.keys(pattern).length > 0);
}

function text(typed = ""): string | undefined {
  return typed.trim() || undefined;
}

function number(typed: string): number | undefined {
  return typed.trim() === "" ? undefined : Number(typed);
}
