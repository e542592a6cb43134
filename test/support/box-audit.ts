import { join } from "node:path";
import { boxId } from "../../connector/imaging/box.ts";
import { spotted } from "../imaging/spots.ts";
import { scratchFolder } from "./scratch.ts";

const PLACES = [0.1, 0.4, 0.7];

export const scene = (seed: number) => spotted(seed, true, 200).jpeg().toBuffer();

/** A YOLO dataset of these files with three boxes each, all red, and an audit of the red ones. */
export function boxAudit(images: Record<string, Buffer>, settings = {}) {
  const files: Record<string, string | Buffer> = { "data/data.yaml": "names: [thing]" };
  const truth = new Map<string, { colour: string }>();
  for (const [name, bytes] of Object.entries(images)) {
    files[`data/images/${name}.jpg`] = bytes;
    files[`data/labels/${name}.txt`] = PLACES.map((x) => `0 ${x + 0.1} 0.5 0.2 0.5`).join("\n");
    for (const x of PLACES) {
      const id = boxId(`images/${name}.jpg`, { x, y: 0.25, width: 0.2, height: 0.5 });
      truth.set(id, { colour: "red" });
    }
  }
  files["audit.json"] = JSON.stringify({
    name: "boxes",
    dataset: { folder: "data", boxes: { from: "data.yaml" } },
    ...{ attributes: { colour: ["red", "blue"] }, groups: [{ colour: "red" }] },
    ...{ threshold: 20, gridSize: 6, quality: "none", ...settings },
  });
  const folder = scratchFolder(files);
  return { folder, file: join(folder, "audit.json"), truth };
}
