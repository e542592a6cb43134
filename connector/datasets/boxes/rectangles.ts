import { getOrCreate } from "../../engine/collections.ts";
import { isMapping } from "../../is-mapping.ts";
import type { TaskWork } from "../../label-studio/source-project.ts";
import {
  badLabels,
  boundsOf,
  type Drawing,
  type DrawnBox,
  FieldPool,
  numberOf,
  type Scene,
  type Size,
  sizeOf,
} from "./scene.ts";

type Data = Record<string, unknown>;
type Annotation = TaskWork["annotations"][number];

/** One entry of a result. A region has one for its shape, and one for each control about it. */
export type Item = Data & { readonly value: Data };

const OTHER_SHAPE = /^(polygon|ellipse|brush|bitmask|vector|magicwand)/;

/** The annotation whose regions count. Two people's boxes around one person would count twice. */
export function leadingAnnotation(annotations: readonly Annotation[]): Annotation | undefined {
  const usable = annotations.filter(isUsable);
  return usable.findLast(({ ground_truth }) => ground_truth) ?? usable.at(-1);
}

/** By the region's id, or else by its place in the result. */
export function regionsOf(result: unknown): Map<string, Item[]> {
  const regions = new Map<string, Item[]>();
  for (const [at, item] of (Array.isArray(result) ? result : []).entries()) {
    if (!isMapping(item) || !isMapping(item.value)) continue;
    getOrCreate(regions, String(item.id ?? `#${at + 1}`), () => []).push(item as Item);
  }
  return regions;
}

export function isRectangle({ type }: Item): boolean {
  return type === "rectangle" || type === "rectanglelabels";
}

/** Gathers the rectangles of Label Studio's tasks, from a project or an export. */
export class Rectangles {
  /** The image tags that rectangles are on. */
  readonly tags = new Set<string>();
  readonly #scenes = new Map<string, { scene: Scene; isGroundTruth: boolean }>();
  readonly #pool = new FieldPool();
  readonly #isOnImage: (tag: string) => boolean;

  /** A task may show other images than the audited one, each in a tag of its own. */
  constructor(isOnImage: (tag: string) => boolean = () => true) {
    this.#isOnImage = isOnImage;
  }

  get drawing(): Drawing {
    const scenes = [...this.#scenes.values()].map(({ scene }) => scene);
    const classes = new Set(scenes.flatMap(({ boxes }) => boxes.map((box) => box.class)));
    return { scenes, classes: [...classes] };
  }

  /** `images` are the task's, of which a gallery has several. `place` names it in messages. */
  add(images: readonly string[], annotations: readonly Annotation[], place: string): void {
    const annotation = leadingAnnotation(annotations);
    if (!annotation) return;
    const isGroundTruth = annotation.ground_truth === true;
    const regions = [...regionsOf(annotation.result)];
    // "Create annotations from predictions" makes these without anyone seeing the image.
    const isSeen = !annotation.parent_prediction || Boolean(annotation.lead_time);
    for (const [index, image] of images.entries()) {
      const own = regions.filter(([, [item]]) => {
        return (item?.item_index ?? 0) === index && this.#isOnImage(String(item?.to_name));
      });
      const shapes = own.flatMap(([, items]) => items.filter(isRectangle));
      for (const shape of shapes) this.tags.add(String(shape.to_name));
      const size = sizeOf(shapes[0]?.original_width, shapes[0]?.original_height);
      const earlier = this.#scenes.get(image);
      const rivals = annotations.filter(isUsable).length + (earlier?.scene.rivals ?? -1);
      const scene: Scene = {
        ...{ names: [image], origin: image, unit: "shares", size, rivals },
        boxes: own.flatMap(([id, items]) => this.#boxesOf(id, items, size, isSeen, place)),
        otherShapes: own.filter(([, items]) => items.some(isOtherShape)).length,
      };
      const stays = earlier?.isGroundTruth && !isGroundTruth;
      this.#scenes.set(
        image,
        stays ? { ...earlier, scene: { ...earlier.scene, rivals } } : { scene, isGroundTruth },
      );
    }
  }

  #boxesOf(
    id: string,
    items: Item[],
    size: Size | undefined,
    isSeen: boolean,
    place: string,
  ): DrawnBox[] {
    const shape = items.find(isRectangle);
    if (!shape) return [];
    const bounds = boundsOfRectangle(shape.value, size);
    if (!Object.values(bounds).every(Number.isFinite)) {
      const remedy = "A rectangle needs x, y, width and height, in percent of the image.";
      throw badLabels(`${place}, region ${id}`, "its place is not four numbers", remedy);
    }
    const classes = items.flatMap(({ value }) => value.rectanglelabels ?? value.labels ?? []);
    const chosen = items.flatMap(({ from_name: control, value }) => {
      const { choices, taxonomy, rectanglelabels, labels } = value;
      const given = choices ?? taxonomy ?? rectanglelabels ?? labels;
      // Of a nested choice, the last level.
      const leaves = Array.isArray(given) ? given.map((path) => [path].flat().at(-1)) : undefined;
      return leaves && isSeen ? [[String(control), leaves] as const] : [];
    });
    const fields = this.#pool.of(chosen);
    const names = classes.length > 0 ? classes : [shape.from_name];
    return names.map((name) => ({
      ...bounds,
      class: String(name),
      ref: id,
      fields,
      isUnseen: !isSeen,
    }));
  }
}

function isUsable({ was_cancelled, last_action }: Annotation): boolean {
  return !was_cancelled && last_action !== "rejected";
}

function isOtherShape({ type }: Item): boolean {
  return OTHER_SHAPE.test(String(type));
}

/** It turns clockwise about its first corner, and in pixels, which percentages distort. */
function boundsOfRectangle(value: Data, size: Size | undefined): ReturnType<typeof boundsOf> {
  const share = (key: string): number => numberOf(value[key]) / 100;
  const [x, y, width, height] = [share("x"), share("y"), share("width"), share("height")];
  const angle = ((numberOf(value.rotation) || 0) * Math.PI) / 180;
  if (angle === 0) return { x, y, width, height };
  const shape = size ? size.width / size.height : 1;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const corner = (across: number, down: number): number[] => [
    x + across * cos - (down / shape) * sin,
    y + across * shape * sin + down * cos,
  ];
  return boundsOf(
    [corner(0, 0), corner(width, 0), corner(0, height), corner(width, height)].flat(),
  );
}
