import { formatCount } from "../../format.ts";
import type { LabelProposal, SubjectProposal } from "../../model/survey.ts";
import { quote, quoteAll } from "../../phrases.ts";
import { IMAGE_COLUMNS } from "../label-columns.ts";
import { foldKey } from "../spelling.ts";
import { foldersOf, tellingLevels } from "../subject-folders.ts";
import { type FieldCensus, MOST_VALUES, Values } from "./field-census.ts";

/** The widest first: a patient has several studies, and a person may be in several videos. */
const SUBJECT_WORDS =
  "patient|participant|person|identity|individual|subject|subj|pid|speaker|actor|video|clip|sequence|seq|track|case|study".split(
    "|",
  );
const SUBJECT_FIELD = new RegExp(`^(${SUBJECT_WORDS.join("|")})(id|uid|name|no|nr|number|code)?$`);
const SUBJECT_FOLDER = new RegExp(`^(${SUBJECT_WORDS.join("|")}|sub|id|p|s)[_ -]?\\d+`, "i");
/** Without `id`, these as often hold a topic, a description or a yes. */
const VAGUE = ["subject", "person", "case", "study", "track", "clip", "sequence"];
const TECHNICAL =
  /^(|proto|id|key|index|unnamed.*|split|set|fold|status|licen[cs]e|format|ext|mode|channels|txt|json|caption|annotator|.*(width|height|size|url|path|score|confidence|probability|time|date|hash|sha\d+|md5|atedat))$/;
const MOST_FIELDS = 40;

export function subjectFieldsAmong(names: readonly string[]): string[] {
  const rankOf = (name: string): number =>
    SUBJECT_WORDS.indexOf(SUBJECT_FIELD.exec(ownKey(name))?.[1] ?? "");
  return withoutAliases(names)
    .filter((name) => rankOf(name) >= 0)
    .sort((a, b) => rankOf(a) - rankOf(b));
}

/** Never a subject's field, whose values may be patients' names. */
export function labelFieldsAmong(names: readonly string[]): string[] {
  const taken = IMAGE_COLUMNS.map(foldKey);
  return withoutAliases(names)
    .filter(
      (name) =>
        !SUBJECT_FIELD.test(ownKey(name)) && !/^(full|first|last|sur)?name$/.test(ownKey(name)),
    )
    .filter((name) => !TECHNICAL.test(ownKey(name)) && !taken.includes(ownKey(name)))
    .slice(0, MOST_FIELDS);
}

export function proposeSubject(
  census: FieldCensus,
  images: readonly string[],
): SubjectProposal | undefined {
  const candidates = [
    ...subjectFieldsAmong([...census.names]).map((field) => ({
      field,
      isSure: !VAGUE.includes(ownKey(field)),
      place: `The field ${quote(field)}`,
    })),
    ...folderLevels(images)
      .filter(({ names, areSubjects }) => areSubjects || names.size > MOST_VALUES)
      .map(({ level, areSubjects }, _, all) => ({
        field: tellingLevels(images).length > 1 || all.length > 1 ? `folder ${level}` : "folder",
        isSure: areSubjects,
        place: "Each folder",
      })),
  ];
  const proposals = candidates.flatMap(({ field, isSure, place }): SubjectProposal | [] => {
    const count = census.subjectsOf(field, images);
    if (count === 1 || count === images.length) return [];
    const guess = `${place} ${isSure ? "seems to" : "may"} stand for a person, patient or video`;
    return typeof count === "number"
      ? { field, isSure, text: `${guess}: ${formatCount(count, "subject")} in all.` }
      : { field, isSure: false, text: `${guess}, but cannot be used as it is. ${count.message}` };
  });
  return proposals.find(({ isSure }) => isSure) ?? proposals[0];
}

export function proposeLabels(census: FieldCensus, images: readonly string[]): LabelProposal[] {
  const fields = census.areOfTasks ? [] : labelFieldsAmong([...census.names]);
  const [folders] = folderLevels(images).filter(
    ({ values, areSubjects }) => !areSubjects && values.labels.length > 0,
  );
  const found = [
    ...fields.map((from) => ({ from, values: census.labelsOf(from) })),
    ...(folders ? [{ from: "folder", values: folders.values.labels }] : []),
  ].filter(({ values }) => values.length > 0);
  const proposals = new Map<string, LabelProposal>();
  for (const { from, values } of found) {
    const name = ["folder", "cls"].includes(from) ? "class" : from;
    const place = from === "folder" ? "The folders are named" : `The field ${quote(from)} holds`;
    const isRepeat = [...proposals.values()].some((other) => other.values.join() === values.join());
    if (proposals.has(foldKey(name)) || (from === "folder" && isRepeat)) continue;
    proposals.set(foldKey(name), { name, from, values, text: `${place} ${quoteAll(values)}.` });
  }
  return [...proposals.values()];
}

interface FolderLevel {
  readonly level: number;
  readonly names: ReadonlySet<string>;
  readonly values: Values;
  readonly areSubjects: boolean;
}

/** Numbered shards and batches say nothing of their images. */
function folderLevels(images: readonly string[]): FolderLevel[] {
  return tellingLevels(images).flatMap((level) => {
    const [names, values] = [new Set<string>(), new Values()];
    for (const image of images) {
      const name = foldersOf(image)[level - 1] ?? "";
      names.add(name);
      values.add(name);
    }
    names.delete("");
    const areSubjects = [...names].every((name) => SUBJECT_FOLDER.test(name));
    const stems = new Set([...names].map((name) => name.replace(/\d+/g, "0")));
    const isShard = (name: string): boolean =>
      images.some((image) => image.includes(`${name}.tar/`) || image.includes(`${name}.parquet/`));
    const [first = ""] = names;
    const isSeries =
      stems.size === 1 && (isShard(first) || /^(batch|part|shard|chunk)/i.test(first));
    const arePacks = /\d+-of-\d+/.test(first);
    return !areSubjects && (isSeries || arePacks) ? [] : { level, names, values, areSubjects };
  });
}

/** `meta.age` is also met as `age`. */
function withoutAliases(names: readonly string[]): string[] {
  return names.filter((name) => !name.includes(".") || !names.includes(name.replace(/.*\./, "")));
}

function ownKey(name: string): string {
  return foldKey(name.replace(/.*\./, ""));
}
