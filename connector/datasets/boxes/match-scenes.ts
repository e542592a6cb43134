import { posix } from "node:path";
import { getOrCreate } from "../../engine/collections.ts";
import { EXTENSION_IGNORED, ImageMatcher } from "../image-matcher.ts";
import type { Findings } from "./findings.ts";
import type { Scene } from "./scene.ts";

/** How many folders above the images help to tell `train` from `val`. */
const FOLDERS_ABOVE = 2;
/** What Label Studio puts before the name of an upload, and its converter before a download's. */
const UPLOAD_PREFIX = /(^|\/)[\da-f]{8}(-|__)(?=[^/]+$)/;
/** Outweighs any looseness of a name. */
const LAST_RESORT = 2 * EXTENSION_IGNORED;
const SPLIT = /^(train|val|test)(?:ing|id|idation)?[_-]?\d*$/i;

type Find = ImageMatcher["match"];

interface Claim {
  readonly scene: Scene;
  readonly position: number;
  readonly looseness: number;
}

/** The scenes of each image, by its position. What finds no image of its own goes on record. */
export function matchScenes(
  scenes: readonly Scene[],
  images: readonly string[],
  imageRoot: string | undefined,
  findings: Findings,
): (Scene[] | undefined)[] {
  const above = (imageRoot?.split("/") ?? []).slice(-FOLDERS_ABOVE).join("/");
  const paths = above ? images.map((id) => `${above}/${id}`) : images;
  const matcher = new ImageMatcher(paths);
  const find: Find = (name) => {
    const match = matcher.match(name);
    if (typeof match !== "object") return match;
    const [own, other] = [splitOf(name), splitOf(paths[match.position] ?? "")];
    return own && other && own !== other ? undefined : match;
  };
  const passOver = (scene: Scene, finding: "imageless" | "ambiguous"): void => {
    findings.add(finding, scene.origin, scene.boxes.length);
  };
  const claims: Claim[] = [];
  for (const scene of scenes) {
    const claim = claimOf(scene, find);
    if (typeof claim === "object") claims.push(claim);
    else passOver(scene, claim ?? "imageless");
  }

  const isOutdone = outdoneAmong(claims, images);
  const byPosition = new Map<number, Scene[]>();
  for (const claim of claims) {
    if (isOutdone(claim)) passOver(claim.scene, "imageless");
    else getOrCreate(byPosition, claim.position, () => []).push(claim.scene);
  }
  return images.map((_, position) => {
    const found = byPosition.get(position);
    if (!found || found.length === 1 || areOfOneImage(found)) return found;
    for (const scene of found) passOver(scene, "ambiguous");
    return [];
  });
}

/**
 * A claim yields to a closer one on its image. And the labels of `train/7` are not those of
 * `val/7.jpg` even if that has none, so it also yields if its file or folder never fits a folder of
 * images as closely as another does.
 */
function outdoneAmong(
  claims: readonly Claim[],
  images: readonly string[],
): (claim: Claim) => boolean {
  const closest = new Map<string | number, number>();
  const keysOf = ({ scene, position }: Claim): [number, string, string] => {
    const folder = posix.dirname(images[position] ?? "");
    return [position, folder, `${folder}\n${scene.batch}`];
  };
  const best = (key: string | number): number => closest.get(key) ?? Infinity;
  for (const claim of claims) {
    const [position, folder, pair] = keysOf(claim);
    closest.set(position, Math.min(claim.looseness, best(position)));
    for (const key of [folder, pair])
      closest.set(key, Math.min(claim.looseness % EXTENSION_IGNORED, best(key)));
  }
  return (claim) => {
    const [position, folder, pair] = keysOf(claim);
    return claim.looseness > best(position) || best(pair) > best(folder);
  };
}

function claimOf(scene: Scene, find: Find): Claim | "ambiguous" | undefined {
  const among = (names: readonly string[], penalty = 0): Claim | "ambiguous" | undefined => {
    const matches = names.map(find);
    const [best] = matches
      .filter((match) => typeof match === "object")
      .sort((a, b) => a.looseness - b.looseness);
    if (!best) return matches.find((match) => match === "ambiguous");
    return { scene, position: best.position, looseness: best.looseness + penalty };
  };
  const { names, otherName } = scene;
  return (
    among(names) ??
    among(names.map(servedPath)) ??
    among(names.map((name) => servedPath(name).replace(UPLOAD_PREFIX, "$1"))) ??
    among(otherName === undefined ? [] : [otherName], LAST_RESORT)
  );
}

/** The file behind an address of Label Studio's. */
function servedPath(name: string): string {
  const path = name.replace(/^.*\/data\/local-files\/?\?d=/, "");
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** `train`, `val` or `test`, by the nearest folder that says so. */
function splitOf(path: string): string | undefined {
  const folders = path.split("/").slice(-1 - FOLDERS_ABOVE, -1);
  return folders.map((folder) => SPLIT.exec(folder)?.[1]?.toLowerCase()).findLast(Boolean);
}

/** Entries that give one name, or files that say the same. Two folders' `7.txt` may mean two images. */
function areOfOneImage([first, ...others]: readonly Scene[]): boolean {
  return others.every(
    ({ names, boxes }) =>
      names[0] === first?.names[0] || JSON.stringify(boxes) === JSON.stringify(first?.boxes),
  );
}
