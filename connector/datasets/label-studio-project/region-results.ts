import type { Pattern } from "../../engine/questions.ts";
import type { SourceTask } from "../../label-studio/source-project.ts";
import { type Item, isRectangle, leadingAnnotation, regionsOf } from "../boxes/rectangles.ts";

/** By image, and there by the id of the region. */
export type RegionLabels = ReadonlyMap<string, ReadonlyMap<string, Pattern>>;

/**
 * A task's regions as they are now, with choices added. Those without any come too, so that an
 * annotation that is made from this prediction loses none. Empty if there is no choice to add.
 */
export function regionResults(
  task: SourceTask,
  images: readonly (string | undefined)[],
  labels: RegionLabels,
  choicesOf: (pattern: Pattern | undefined) => Item[],
): { result: Item[]; labeled: string[] } {
  const labeled: string[] = [];
  const regions = regionsOf(leadingAnnotation(task.annotations)?.result);
  const result = [...regions].flatMap(([id, items]) => {
    const shape = items.find(isRectangle);
    const image = images[Number(shape?.item_index ?? 0)] ?? "";
    const choices = shape ? choicesOf(labels.get(image)?.get(id)) : [];
    if (!shape || choices.length === 0) return items;
    labeled.push(`${image}\n${id}`);
    // The editor joins a choice to its region by their id, and expects the same place in both.
    const { x, y, width, height, rotation = 0 } = shape.value;
    const added = choices.map((choice): Item => {
      return { ...shape, ...choice, value: { x, y, width, height, rotation, ...choice.value } };
    });
    const others = items.filter((item) => !added.some((one) => one.from_name === item.from_name));
    const shared = shape.id ?? `region-${id.slice(1)}`;
    return [...others, ...added].map((item) => ({ ...item, id: shared }));
  });
  return { result: labeled.length > 0 ? result : [], labeled };
}
