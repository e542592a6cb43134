import { KeyIndex } from "../engine/key-index.ts";
import { UserError } from "../errors.ts";
import { locate } from "../imaging/box.ts";
import { UnreachableImageError } from "../imaging/image-errors.ts";
import type { Audit, DatasetSource } from "../model/audit.ts";
import type { BoxOptions } from "../model/boxes.ts";
import { isWarning } from "../model/omission.ts";
import { quote } from "../phrases.ts";
import { checkPath } from "./access.ts";
import type { Dataset, OpenDataset, OpenOptions } from "./dataset.ts";
import { findDerived } from "./derived-images.ts";
import { describeSource } from "./describe-source.ts";
import { listExamples } from "./examples.ts";
import { Exclusions } from "./exclusions.ts";
import { readLocalImage } from "./local-image.ts";
import { kindOf } from "./source-kinds.ts";
import { Subjects } from "./subjects.ts";

/** Lists an audit's images, or the boxes in them. Close it when done. */
export async function openDataset(audit: Audit, options: OpenOptions = {}): Promise<OpenDataset> {
  const { access, warn = () => {} } = options;
  if (!audit.dataset) throw noDataset(audit);
  const examples = new Map(listExamples(audit).map(({ id, path }) => [id, path]));
  for (const path of examples.values()) checkPath(path, access);
  if (audit.predictions !== undefined) checkPath(audit.predictions, access);

  const description = describeSource(audit.dataset);
  const kind = kindOf(audit.dataset);
  const exclusions = new Exclusions(audit.dataset.exclude, kind.idPrefix);
  const { subject } = audit.dataset;
  const subjectReader = subject === undefined ? undefined : new Subjects(subject, description);
  const fieldReader = subjectReader ?? options.fieldReader;
  const { boxes } = audit.dataset;
  const sourceOptions = { ...options, exclusions, fieldReader, ofBoxes: boxes && audit };
  const ofImages = boxes ? aboutImages(audit, audit.dataset, boxes) : audit;
  const opened = await kind.open(ofImages, ofImages.dataset ?? audit.dataset, sourceOptions);
  let source = withoutExcluded(opened, exclusions);
  const derived = findDerived(source.images);
  let subjects: Dataset["subjects"];
  try {
    if (source.images.length === 0) exclusions.refuseIfAny(`the ${description}`);
    if (boxes) {
      const { boxesIn } = await import("./boxes/box-dataset.ts");
      source = await boxesIn(source, audit, audit.dataset, boxes, sourceOptions);
    }
    subjects = subjectReader?.of(source.images, warn);
  } catch (error) {
    opened.close?.();
    throw error;
  }
  const omissions = [...(source.omissions ?? []), ...derived, ...exclusions.omissions];
  for (const { text } of omissions.filter(isWarning)) warn(text);
  for (const pattern of exclusions.idlePatterns) {
    warn(
      `The pattern ${quote(pattern)} in dataset.exclude fits nothing. It is matched, letter case included, against ids such as ${quote(source.images[0] ?? "")}.`,
    );
  }
  // Only listed ids reach the source, so that no id leads to any other file.
  const has = source.has?.bind(source) ?? membershipOf(source.images);
  return {
    images: source.images,
    has,
    known: source.known,
    predictions: source.predictions,
    subjects,
    boxClasses: source.boxClasses,
    boxSources: source.boxSources,
    boxOrigins: source.boxOrigins,
    labelPlaces: source.labelPlaces,
    omissions,
    isExcluded: (imageId) => exclusions.matches(locate(imageId).image),
    close: () => source.close?.(),
    writeBack: source.writeBack?.bind(source),
    async read(imageId: string): Promise<Buffer> {
      const example = examples.get(imageId);
      if (example === undefined && !has(imageId)) {
        throw new UserError(
          "unknown-image",
          `The image ${quote(imageId)} is not in the dataset.`,
          `If it was moved or deleted, put it back in the ${description}.`,
        );
      }
      try {
        return await (example === undefined
          ? source.read(imageId)
          : readLocalImage(example, access));
      } catch (error) {
        throw error instanceof UnreachableImageError
          ? error
          : new UnreachableImageError(imageId, error);
      }
    },
    async stamp(imageId: string): Promise<string | undefined> {
      return has(imageId) ? source.stamp?.(imageId).catch(() => undefined) : undefined;
    },
  };
}

/** That a photo is of a woman says nothing of each person in it, unless the audit file says so. */
function aboutImages(audit: Audit, source: DatasetSource, { inherit = [] }: BoxOptions): Audit {
  const attributes = audit.attributes.filter(({ name }) => inherit.includes(name));
  const mapped = Object.entries(source.mapping ?? {}).filter(([name]) => inherit.includes(name));
  return { ...audit, attributes, dataset: { ...source, mapping: Object.fromEntries(mapped) } };
}

export function noDataset({ name }: Audit): UserError {
  return new UserError(
    "no-dataset",
    `The audit ${quote(name)} names no dataset, and this command needs its images.`,
    'Add a line such as "dataset: { folder: ./images }" to the audit file.',
  );
}

function withoutExcluded(source: Dataset, exclusions: Exclusions): Dataset {
  if (exclusions.isEmpty) return source;
  const gone = new Set(source.images.filter((id) => exclusions.take(id, "images")));
  if (gone.size === 0) return source;
  const kept = <Value>(byId?: ReadonlyMap<string, Value>): Map<string, Value> | undefined =>
    byId && new Map([...byId].filter(([id]) => !gone.has(id)));
  return {
    ...source,
    images: source.images.filter((id) => !gone.has(id)),
    has: undefined,
    known: kept(source.known),
    predictions: kept(source.predictions),
  };
}

function membershipOf(images: readonly string[]): (imageId: string) => boolean {
  const listed = KeyIndex.of(images);
  return (imageId) => listed.find(imageId) !== undefined;
}
