import { getOrCreate } from "../../engine/collections.ts";
import { KeyIndex } from "../../engine/key-index.ts";
import type { Pattern } from "../../engine/questions.ts";
import { UserError } from "../../errors.ts";
import { locate } from "../../imaging/box.ts";
import { type Audit, attributesOf, type DatasetSource } from "../../model/audit.ts";
import type { BoxOptions, BoxOrigins } from "../../model/boxes.ts";
import { didYouMean, quote, quoteAll } from "../../phrases.ts";
import type { Dataset, SourceOptions } from "../dataset.ts";
import type { RegionLabels } from "../label-studio-project/region-results.ts";
import { labelMatcher } from "../spelling.ts";
import { isUrl } from "../urls.ts";
import { BoxLabels } from "./box-labels.ts";
import { Findings } from "./findings.ts";
import { Frames } from "./frames.ts";
import { LabelFiles } from "./label-files.ts";
import { matchScenes } from "./match-scenes.ts";
import { placeBoxes } from "./place-boxes.ts";
import { readDrawings } from "./read-drawings.ts";
import type { Drawing, Scene } from "./scene.ts";
import { SmallBoxes } from "./small-boxes.ts";

/** The boxes in the images of a source, as items. Reading one gives the whole file. */
export async function boxesIn(
  source: Dataset,
  audit: Audit,
  keys: DatasetSource,
  boxes: BoxOptions,
  options: SourceOptions,
): Promise<Dataset> {
  const findings = new Findings();
  const drawing = source.regions?.drawing ?? (await drawingOf(source, audit, keys, options));
  const scenes = scenesByImage(source, drawing, boxes, options, findings);
  // Label Studio draws on the upright image, whatever size an import has declared.
  const frame = boxes.frame ?? (source.regions && "upright");
  const frames = await Frames.of(scenes, source, { ...boxes, frame }, isLocal(source, keys));
  const inherit = boxes.inherit ?? [];
  const labels = new BoxLabels(attributesOf(audit), { ...keys, inherit }, drawing, source);
  const small = new SmallBoxes(boxes.minSize);
  const ids: string[] = [];
  const listed = indexOver(ids);
  const [classes, refs]: [string[], (string | number)[]] = [[], []];
  const boxClasses = new Map<string, number>();
  for (const [image, own] of scenes) {
    for (const box of placeBoxes(image, own, frames, findings)) {
      if (!small.admits(box)) continue;
      // Hashing an id at once joins its parts, which would otherwise stay in memory.
      listed.add(box.id, ids.push(box.id) - 1);
      const drawnAs = box.drawn.map((one) => one.class);
      const names = drawnAs.length > 1 ? [...new Set(drawnAs)] : drawnAs;
      for (const name of names) boxClasses.set(name, (boxClasses.get(name) ?? 0) + 1);
      classes.push(names.length > 1 ? names.join(" + ") : box.drawn[0].class);
      refs.push(box.drawn[0].ref);
      labels.add(image, box);
    }
  }
  if (small.omission) findings.addOther(small.omission);
  if (ids.length === 0) throw noBoxes(boxes, findings, source);

  return {
    images: ids,
    boxClasses,
    boxSources: drawing.sources ?? [{ format: "Label Studio" }],
    boxOrigins: { classes, refs },
    labelPlaces: drawing.places,
    ...labels.finish(options.warn ?? (() => {})),
    omissions: [...(source.omissions ?? []), ...findings.omissions],
    ...accessTo(source, frames, listed, refs),
  };
}

/** Apart, so that it keeps nothing else in memory. */
function indexOver(ids: readonly string[]): KeyIndex {
  return new KeyIndex((position) => ids[position] ?? "");
}

/** Apart for the same reason. */
function accessTo(
  source: Dataset,
  frames: Frames,
  listed: KeyIndex,
  refs: BoxOrigins["refs"],
): Pick<Dataset, "has" | "read" | "stamp" | "writeBack" | "close"> {
  const write = source.regions?.writeBack;
  const byRegion = (labels: ReadonlyMap<string, Pattern>): RegionLabels => {
    const byImage = new Map<string, Map<string, Pattern>>();
    for (const [id, pattern] of labels) {
      const position = listed.find(id);
      if (typeof position !== "number") continue;
      getOrCreate(byImage, locate(id).image, () => new Map()).set(String(refs[position]), pattern);
    }
    return byImage;
  };
  return {
    has: (id) => listed.find(id) !== undefined,
    writeBack: write && ((labels) => write(byRegion(labels))),
    async read(id) {
      const { image } = locate(id);
      const file = await source.read(image);
      await frames.check(image, file);
      return file;
    },
    stamp: async (id) => source.stamp?.(locate(id).image),
    close: () => source.close?.(),
  };
}

function isLocal({ images }: Dataset, keys: DatasetSource): boolean {
  if (!("manifest" in keys)) return "folder" in keys;
  return !isUrl(keys.root ?? "") && !images.some((id) => isUrl(id) || id.startsWith("/data/"));
}

async function drawingOf(
  { shelf }: Dataset,
  { directory }: Audit,
  keys: DatasetSource,
  options: SourceOptions,
): Promise<Drawing> {
  const own = "manifest" in keys ? keys.manifest : shelf?.root;
  const store =
    "endpoint" in keys || "region" in keys ? { endpoint: keys.endpoint, region: keys.region } : {};
  const files = new LabelFiles(shelf, { ...options, ...store });
  const drawings: Drawing[] = [];
  try {
    for (const from of keys.boxes?.from ?? [own ?? ""]) {
      const where = {
        ...options,
        files,
        directory,
        imageRoot: shelf?.root,
        imageField: keys.imageField,
      };
      drawings.push(...(await readDrawings(from, where)));
    }
  } finally {
    files.close();
  }
  const scenes = drawings.flatMap((drawing) => drawing.scenes);
  const places = new Set([
    ...drawings.flatMap((one) => one.places ?? []),
    ...scenes.map(({ batch }) => batch ?? ""),
  ]);
  return {
    scenes,
    sources: drawings.flatMap(({ sources }) => sources ?? []),
    places: await files.looseAmong([...places]),
    classes: [...new Set(drawings.flatMap(({ classes }) => classes))],
    hasScores: drawings.some(({ hasScores }) => hasScores),
  };
}

/** Only the images with boxes of the chosen classes, and only those boxes. */
function scenesByImage(
  { images, shelf }: Dataset,
  drawing: Drawing,
  { classes }: BoxOptions,
  { exclusions }: SourceOptions,
  findings: Findings,
): Map<string, Scene[]> {
  const chosen = classes && new Set(classes.flatMap((typed) => classesFor(typed, drawing.classes)));
  const narrowed = drawing.scenes.map((scene) =>
    chosen ? { ...scene, boxes: scene.boxes.filter((box) => chosen.has(box.class)) } : scene,
  );
  // The labels of excluded images go with them, and to no other image.
  const matched = matchScenes(narrowed, images.concat(exclusions.images), shelf?.root, findings);
  const byImage = new Map<string, Scene[]>();
  for (const [position, image] of images.entries()) {
    for (const { rivals = 0, otherShapes = 0 } of matched[position] ?? []) {
      findings.add("rivals", image, rivals);
      findings.add("otherShapes", image, otherShapes);
    }
    const scenes = matched[position]?.filter(({ boxes }) => boxes.length > 0);
    if (!scenes) findings.add("unlabeled", image);
    else if (scenes.length > 0) byImage.set(image, scenes);
  }
  return byImage;
}

/** All spellings: files that were written by hand have both `Person` and `person`. */
function classesFor(typed: string, classes: readonly string[]): string[] {
  const isMeant = labelMatcher([typed]);
  const found = classes.filter((name) => isMeant(name).length > 0);
  if (found.length > 0) return found;
  throw new UserError(
    "no-such-class",
    `dataset.boxes.classes names ${quote(typed)}, which the label files do not have.`,
    classes.length > 0
      ? `${didYouMean(typed, classes)}They have ${quoteAll(classes)}.`
      : "They have no classes at all, so check dataset.boxes.from.",
  );
}

function noBoxes({ classes }: BoxOptions, { omissions }: Findings, { images }: Dataset): UserError {
  const problem = `The dataset's images have no box${classes ? ` of ${quoteAll(classes)}` : ""} to audit.`;
  return new UserError(
    "no-boxes",
    [problem, ...omissions.map(({ text }) => text)].join(" "),
    `Check dataset.boxes, and that the labels name images such as ${quote(images[0] ?? "")}.`,
  );
}
