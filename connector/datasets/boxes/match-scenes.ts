import { posix } from "node:path";
import { getOrCreate } from "../../engine/collections.ts";
import { ImageMatcher } from "../image-matcher.ts";
import type { Findings } from "./findings.ts";
import type { Scene } from "./scene.ts";

/** How many folders above the images help to tell `train` from `val`. */
const FOLDERS_ABOVE = 2;
/** What Label Studio puts before the name of an upload, and its converter before a download's. */
const UPLOAD_PREFIX = /(^|\/)[\da-f]{8}(-|__)(?=[^/]+$)/;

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
  const matcher = new ImageMatcher(above ? images.map((id) => `${above}/${id}`) : images);
  const passOver = (scene: Scene, finding: "imageless" | "ambiguous"): void => {
    findings.add(finding, scene.origin, scene.boxes.length);
  };
  const claims: Claim[] = [];
  for (const scene of scenes) {
    const claim = claimOf(scene, matcher);
    if (typeof claim === "object") claims.push(claim);
    else passOver(scene, claim ?? "imageless");
  }

  // The labels of `train/7` are not those of `val/7.jpg`, even if that has none.
  const groupOf = ({ scene, position }: Claim): string | number =>
    scene.isOwnFile ? posix.dirname(images[position] ?? "") : position;
  const closest = new Map<string | number, number>();
  for (const claim of claims) {
    closest.set(groupOf(claim), Math.min(claim.looseness, closest.get(groupOf(claim)) ?? Infinity));
  }
  const byPosition = new Map<number, Scene[]>();
  for (const claim of claims) {
    if (claim.looseness > (closest.get(groupOf(claim)) ?? 0)) passOver(claim.scene, "imageless");
    else getOrCreate(byPosition, claim.position, () => []).push(claim.scene);
  }
  return images.map((_, position) => {
    const found = byPosition.get(position);
    if (!found || found.length === 1 || areOfOneImage(found)) return found;
    for (const scene of found) passOver(scene, "ambiguous");
    return [];
  });
}

function claimOf(scene: Scene, matcher: ImageMatcher): Claim | "ambiguous" | undefined {
  const uploaded = (): string[] =>
    scene.names.flatMap((name) =>
      UPLOAD_PREFIX.test(name) ? name.replace(UPLOAD_PREFIX, "$1") : [],
    );
  const among = (names: readonly string[]): Claim | "ambiguous" | undefined => {
    const matches = names.map((name) => matcher.match(name));
    const [best] = matches
      .filter((match) => typeof match === "object")
      .sort((a, b) => a.looseness - b.looseness);
    return best ? { scene, ...best } : matches.find((match) => match === "ambiguous");
  };
  return among(scene.names) ?? among(uploaded());
}

/** Entries that give one name, or files that say the same. Two folders' `7.txt` may mean two images. */
function areOfOneImage([first, ...others]: readonly Scene[]): boolean {
  return others.every(
    ({ names, boxes }) =>
      names[0] === first?.names[0] || JSON.stringify(boxes) === JSON.stringify(first?.boxes),
  );
}
