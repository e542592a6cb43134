import { writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { stringify } from "yaml";
import type { Answer, Labels, Question } from "../../connector/engine/questions.ts";
import { scratchFolder } from "./scratch.ts";

export type Truth = ReadonlyMap<string, Labels>;
export type ToyAudit = Awaited<ReturnType<typeof toyAudit>>;

let created = 0;

/** A folder of small, distinct images, a few of them red, with an audit of the red ones. */
export async function toyAudit({
  images = 60,
  red = 4,
  ...settings
}: Record<string, unknown> & { images?: number; red?: number } = {}) {
  const truth = new Map<string, Labels>();
  const files: Record<string, Buffer> = {};
  for (let index = 0; index < images; index++) {
    const isRed = index < red;
    const background = { r: isRed ? 220 : 20, g: index % 100, b: isRed ? 20 : 220 };
    const create = {
      width: 8 + Math.floor(index / 100),
      height: 8,
      channels: 3,
      background,
    } as const;
    files[`images/${index}.png`] = await sharp({ create }).png().toBuffer();
    truth.set(`${index}.png`, { colour: isRed ? "red" : "blue" });
  }
  const folder = scratchFolder(files);
  const file = join(folder, "audit.yaml");
  const base = {
    name: `toy-${process.pid}-${created++}`,
    dataset: { folder: "./images" },
    attributes: { colour: ["red", "blue"] },
    groups: [{ colour: "red" }],
    threshold: 5,
    gridSize: 6,
    quality: "none",
    ...settings,
  };
  const rewrite = (changes: object) => writeFileSync(file, stringify({ ...base, ...changes }));
  rewrite({});
  return { folder, file, truth, rewrite };
}

/** What a labeler who makes no mistakes would answer. */
export function truthfulAnswer(question: Question, truth: Truth): Answer {
  if (question.kind === "point") return { kind: "point", values: truth.get(question.images[0]) };
  const picked = question.images.flatMap((image, position) => {
    const matches = question.target.some((pattern) =>
      Object.entries(pattern).every(([name, value]) => truth.get(image)[name] === value),
    );
    return matches === question.reverse ? [] : [position];
  });
  return question.kind === "pick"
    ? { kind: "pick", picked }
    : { kind: "any", yes: picked.length > 0 };
}
