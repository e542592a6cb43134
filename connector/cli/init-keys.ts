import { isAbsolute, relative, resolve, sep } from "node:path";
import { labelMatcher } from "../datasets/spelling.ts";
import { MOST_VALUES } from "../datasets/survey/field-census.ts";
import type { Attributes } from "../engine/questions.ts";
import type { BoxProposal, LabelProposal } from "../model/survey.ts";
import type { Found } from "./init-source.ts";

/** A key of `dataset`, with what it does. One that is not `isSet` is written as a comment. */
export interface DatasetKey {
  readonly key: string;
  readonly value: unknown;
  readonly comments: readonly string[];
  readonly isSet: boolean;
}

export interface Choice {
  readonly keys: readonly DatasetKey[];
  readonly attributes: Attributes;
  readonly attributesAre: "given" | "sample" | "labels";
}

const SAMPLE_ATTRIBUTES: Attributes = [
  { name: "age", values: ["child", "adult", "senior"] },
  { name: "gender", values: ["female", "male"] },
];

/** Of the attributes that are taken from labels, together. */
const MOST_COMBINATIONS = 500;

/** What to write for a dataset. `pathOf` spells a path as the audit file should. */
export function chooseKeys(
  { kind, path, survey }: Found,
  given: Attributes | undefined,
  pathOf: (path: string) => string,
): Choice {
  const { exclude, boxes, subject } = survey;
  const labels = boxes ? classesAsLabels(boxes) : survey.labels;
  // The sample's attributes are those of people.
  const taken = given || boxes?.people.length ? [] : fewEnough(labels);
  const attributes = given ?? (taken.length > 0 ? taken : SAMPLE_ATTRIBUTES);
  const mapped = attributes.flatMap(({ name, values }) => {
    const label = labels.find((one) => one.name === name && offers(one, values));
    const byValues = labels.filter((one) => values.length > 1 && offers(one, values));
    const from = (label ?? (byValues.length === 1 && !isVague(values) ? byValues[0] : undefined))
      ?.from;
    return from === undefined ? [] : [[name, from] as const];
  });
  const isClassMapped = mapped.some(([, from]) => from === "class");
  const unused = boxes ? [] : labels.filter(({ from }) => !mapped.some((pair) => pair[1] === from));
  const keys: (DatasetKey | false | undefined)[] = [
    { key: kind, value: kind === "s3" ? path : pathOf(path), comments: [], isSet: true },
    {
      key: "exclude",
      value: exclude?.patterns ?? ["masks/**"],
      comments: [
        exclude
          ? "These look like masks, thumbnails or depth maps."
          : "What does not belong to the dataset.",
      ],
      isSet: exclude !== undefined,
    },
    boxes && {
      key: "boxes",
      value: {
        from: oneOrAll(
          boxes.from.filter((from) => from !== path || kind !== "manifest").map(pathOf),
        ),
        classes: boxes.people.length > 0 && !isClassMapped ? boxes.people : undefined,
      },
      comments: [
        boxes.text,
        "Each box of `classes` is judged and counted. Remove this to audit whole images.",
      ],
      isSet: true,
    },
    {
      key: "subject",
      value: subject?.field ?? "patient",
      comments: [
        subject?.text ??
          "The column or field that names each image's person, patient or video; or: folder",
        "With it, the threshold counts subjects, however many images each has.",
      ],
      isSet: subject?.isSure ?? false,
    },
    labels.length > 0 &&
      (mapped.length > 0 || unused.length > 0) && {
        key: "mapping",
        value: new Map(
          mapped.length > 0 ? mapped : unused.slice(0, 1).map(({ name, from }) => [name, from]),
        ),
        comments: [
          ...labels.map(({ text }) => text),
          "An attribute that is mapped to one of these takes its labels from there, unasked.",
        ],
        isSet: mapped.length > 0,
      },
    {
      key: "nearCopies",
      value: "each",
      comments: ["Resized, cropped or mirrored copies of a picture count once, unless:"],
      isSet: false,
    },
  ];
  return {
    keys: keys.filter((key) => typeof key === "object"),
    attributes,
    attributesAre: given ? "given" : taken.length > 0 ? "labels" : "sample",
  };
}

/** A path typed as absolute stays so, unless it lies beside the audit file and can move with it. */
export function pathFrom(directory: string, path: string, wasAbsolute: boolean): string {
  if (/^s3:/.test(path)) return path.replace(/^s3:\/+/, "s3://");
  const inner = relative(directory, path);
  const isOutside = inner.split(sep)[0] === "..";
  const chosen = isAbsolute(inner) || (isOutside && wasAbsolute) ? resolve(path) : inner;
  return (isOutside || isAbsolute(chosen) ? chosen : `./${chosen}`).replaceAll(sep, "/");
}

function classesAsLabels({ classes }: BoxProposal): LabelProposal[] {
  if (classes.length < 2) return [];
  return [{ name: "class", from: "class", values: classes, text: "Each box has a class." }];
}

function fewEnough(labels: readonly LabelProposal[]): Attributes {
  let combinations = 1;
  return labels.flatMap(({ name, values }) => {
    if (values.length > MOST_VALUES || combinations * values.length > MOST_COMBINATIONS) return [];
    combinations *= values.length;
    return { name, values };
  });
}

/** Labels that lack a value cannot say that an image does not have it. */
function offers(label: LabelProposal, values: readonly string[]): boolean {
  const match = labelMatcher(label.values);
  return values.every((value) => match(value).length > 0);
}

/** Going by these would take "glasses: yes" for "hat: yes". */
function isVague(values: readonly string[]): boolean {
  return values.every((value) =>
    /^(\d+|yes|no|true|false|low|medium|high|none|other)$/i.test(value),
  );
}

function oneOrAll(paths: readonly string[]): string | readonly string[] | undefined {
  return paths.length > 1 ? paths : paths[0];
}
