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

interface Suspects {
  readonly isPlain: boolean;
  readonly ids: string[];
  /** For each, the name that its original would have. */
  readonly stems: string[];
}

/** Images that look like masks, thumbnails or depth maps of the others, by folder or by name. */
export function findDerived(images: readonly string[]): Omission[] {
  const byPattern = new Map<string, Suspects>();
  const rest: string[] = [];
  const suspect = (pattern: string, isPlain: boolean, id: string, stem: string): void => {
    const found = getOrCreate(byPattern, pattern, () => ({ isPlain, ids: [], stems: [] }));
    found.ids.push(id);
    found.stems.push(stem);
  };
  const shared = sharedFolder(images).length;
  let folder: { path: string; mark: Mark | undefined } = { path: "", mark: undefined };
  for (const id of images) {
    const end = id.lastIndexOf("/") + 1;
    if (end !== folder.path.length || !id.startsWith(folder.path)) {
      const path = id.slice(0, end);
      folder = { path, mark: markedFolder(path, shared) };
    }
    const stem = stemOf(id);
    const suffix = SUFFIX.exec(stem);
    const affix = suffix ?? PREFIX.exec(stem);
    const bare = affix ? stem.replace(suffix ? SUFFIX : PREFIX, "") : stem;
    if (folder.mark) suspect(folder.mark.pattern, folder.mark.isPlain, id, bare);
    else if (!affix) rest.push(id);
    else {
      const word = affix[0].replace(/(?<=[a-z][_-]?)\d{1,3}$/i, (digits) =>
        /\dx\d/.test(affix[0]) ? digits : "*",
      );
      suspect(suffix ? `*${word}.*` : `${word}*`, affix[1] !== undefined, id, bare);
    }
  }
  // If all are thumbnails, then those are the dataset.
  if (rest.length === 0) return [];
  for (const id of pngTwins(rest)) suspect("*.png", true, id, "");

  let originals: Set<string> | undefined;
  const haveTwins = ({ stems }: Suspects): boolean => {
    originals ??= new Set(rest.map((id) => stemOf(id).replace(ORIGINAL, "")));
    return stems.filter((stem) => originals?.has(stem)).length * 2 >= stems.length;
  };
  const found = [...byPattern].filter(([, each]) => each.isPlain || haveTwins(each));
  found.sort(([, a], [, b]) => b.ids.length - a.ids.length);
  const others = found.splice(MOST_WARNINGS).flatMap(([, { ids }]) => ids);
  return [
    ...found.map(([pattern, { ids }]) => omissionFor(ids, pattern)),
    ...(others.length > 0 ? [omissionFor(others)] : []),
  ];
}

interface Mark {
  readonly pattern: string;
  readonly isPlain: boolean;
}

function markedFolder(path: string, from: number): Mark | undefined {
  const names = path.slice(from).split("/");
  for (const [depth, name] of names.entries()) {
    const match = IN_FOLDER.exec(name);
    if (!match) continue;
    const pattern = `${depth === 0 && from === 0 ? "" : "**/"}${asPattern(name)}/**`;
    // "with_masks" is a class, unless its files mirror the others.
    const isWhole = match[1]?.length === name.replace(/\.(zip|tar)$/i, "").length;
    return { pattern, isPlain: isWhole };
  }
  return undefined;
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
