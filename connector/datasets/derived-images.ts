import { getOrCreate } from "../engine/collections.ts";
import { formatCount } from "../format.ts";
import type { Omission } from "../model/omission.ts";
import { quote } from "../phrases.ts";
import { asPattern } from "./exclusions.ts";
import { Names } from "./names.ts";

/** Words that say by themselves that a picture was made from another. */
const PLAIN =
  "masks|thumbs|thumbnails?|depth|depths|depth[_ -]?maps?|disparity|segmentations?|segmentation(?:class|object)(?:aug)?|seg[_-]?maps?|trimaps?|gt(?:fine|coarse)|ground[_ -]?truths?|labelids|instanceids";
/** Words that may as well name a class, such as faces with a mask. These need a twin. */
const DOUBTFUL =
  "mask|thumb|segs?|labels?|annotations?|anns?|gts?|previews?|small|resized|normals?|mattes?|alpha|overlays?|semantic|instances?|panoptic|edges?|\\d{2,4}x\\d{2,4}";
const WORDS = `(?:(${PLAIN})|${DOUBTFUL})`;
const IN_FOLDER = new RegExp(`(?:^|[_. -])${WORDS}(?:$|[_. \\d-])`, "i");
const SUFFIX = new RegExp(`[_. -]${WORDS}(?:[_-]?\\d{1,3})?$`, "i");
const PREFIX = new RegExp(`^${WORDS}[_. -]`, "i");
/** How the original of such a pair is often marked. */
const ORIGINAL = /[_.-](rgb|img|image|colou?r|sat|leftimg8bit)$/i;
const MOST_WARNINGS = 5;

/** What makes an image a suspect. */
interface Mark {
  /** For `dataset.exclude`. */
  readonly pattern: string;
  readonly hasPlainWord: boolean;
  /** Whether that is enough, with no twin among the other images. */
  readonly isPlain: boolean;
}

interface Suspects extends Mark {
  readonly ids: string[];
}

/** Images that look like masks, thumbnails or depth maps of the others, by folder or by name. */
export function findDerived(images: readonly string[]): Omission[] {
  const derived = derivedPatterns(images);
  const others = derived.splice(MOST_WARNINGS).flatMap(({ ids }) => ids);
  return [
    ...derived.map(({ pattern, ids }) => omissionFor(ids, pattern)),
    ...(others.length > 0 ? [omissionFor(others)] : []),
  ];
}

/** The same images by the pattern that would exclude them, the most first. */
export function derivedPatterns(images: readonly string[]): Pick<Suspects, "pattern" | "ids">[] {
  const { suspects, unmarked } = sortByMark(images);
  // In `images_small` and `masks_small`, a doubtful word marks the originals too.
  const found = suspects.filter(({ hasPlainWord }) => hasPlainWord || unmarked.length > 0);
  const rest =
    unmarked.length > 0
      ? unmarked
      : suspects.flatMap(({ hasPlainWord, ids }) => (hasPlainWord ? [] : ids));
  // If all are thumbnails, then those are the dataset.
  if (rest.length === 0) return [];
  let originals: Set<string> | undefined;
  const haveTwins = (ids: readonly string[]): boolean => {
    originals ??= new Set(rest.map((id) => bareName(id).replace(ORIGINAL, "")));
    return ids.filter((id) => originals?.has(bareName(id))).length * 2 >= ids.length;
  };
  return [
    ...found.filter(({ isPlain, ids }) => isPlain || haveTwins(ids)),
    { pattern: "*.png", ids: pngTwins(rest) },
  ]
    .filter(({ ids }) => ids.length > 0)
    .sort((a, b) => b.ids.length - a.ids.length);
}

function sortByMark(images: readonly string[]): { suspects: Suspects[]; unmarked: string[] } {
  const byPattern = new Map<string, Suspects>();
  const unmarked: string[] = [];
  const shared = sharedFolder(images).length;
  let folder: { path: string; mark: Mark | undefined } = { path: "", mark: undefined };
  for (const id of images) {
    const end = id.lastIndexOf("/") + 1;
    if (end !== folder.path.length || !id.startsWith(folder.path)) {
      const path = id.slice(0, end);
      folder = { path, mark: markOfFolder(path, shared) };
    }
    const own = folder.mark?.hasPlainWord ? undefined : markOfName(stemOf(id));
    const mark = own?.hasPlainWord ? own : (folder.mark ?? own);
    if (mark) getOrCreate(byPattern, mark.pattern, () => ({ ...mark, ids: [] })).ids.push(id);
    else unmarked.push(id);
  }
  return { suspects: [...byPattern.values()], unmarked };
}

function markOfFolder(path: string, from: number): Mark | undefined {
  const names = path.slice(from).split("/");
  const marks = names.flatMap((name, depth) => {
    const match = IN_FOLDER.exec(name);
    if (!match) return [];
    return {
      pattern: `${depth === 0 && from === 0 ? "" : "**/"}${asPattern(name)}/**`,
      hasPlainWord: match[1] !== undefined,
      // "with_masks" is a class, unless its files mirror the others.
      isPlain: match[1]?.length === name.replace(/\.(zip|tar)$/i, "").length,
    };
  });
  return marks.find(({ hasPlainWord }) => hasPlainWord) ?? marks[0];
}

function markOfName(stem: string): Mark | undefined {
  const suffix = SUFFIX.exec(stem);
  const [affix, plainWord] = suffix ?? PREFIX.exec(stem) ?? [];
  if (affix === undefined) return undefined;
  const word = /\dx\d/.test(affix) ? affix : affix.replace(/\d+$/, "*");
  const isPlain = plainWord !== undefined;
  return { pattern: suffix ? `*${word}.*` : `${word}*`, hasPlainWord: isPlain, isPlain };
}

/** The name that its original would have. */
function bareName(id: string): string {
  const stem = stemOf(id);
  return stem.replace(SUFFIX.test(stem) ? SUFFIX : PREFIX, "");
}

/** `1.png` beside `1.jpg`, if that is how most PNG files come. */
function pngTwins(images: readonly string[]): string[] {
  const pngs = images.filter((id) => id.endsWith(".png"));
  if (pngs.length === 0 || pngs.length === images.length) return [];
  const others = new Set(images.filter((id) => !id.endsWith(".png")).map(stemOf));
  const twins = pngs.filter((id) => others.has(stemOf(id)));
  return twins.length >= pngs.length * 0.9 && twins.length > 2 ? twins : [];
}

function sharedFolder(images: readonly string[]): string {
  let shared = images[0]?.replace(/[^/]*$/, "") ?? "";
  for (const id of images) {
    while (!id.startsWith(shared)) shared = shared.replace(/[^/]*\/$/, "");
  }
  return shared;
}

function stemOf(id: string): string {
  const start = id.lastIndexOf("/") + 1;
  const dot = id.lastIndexOf(".");
  return id.slice(start, dot > start ? dot : undefined);
}

function omissionFor(ids: readonly string[], pattern?: string): Omission {
  const found = new Names();
  for (const id of ids) found.add(id);
  const remedy = pattern ? `add ${quote(pattern)} to` : "name them in";
  return {
    kind: "derived",
    text: `${formatCount(ids.length, "image")} may be masks, thumbnails or depth maps of others, yet each counts as an image of its own: ${found.describe()}. To leave them out, ${remedy} dataset.exclude.`,
    count: found.count,
    names: found.names,
  };
}
