import { formatCount } from "../../format.ts";
import { isMapping } from "../../is-mapping.ts";
import { taskWork } from "../../label-studio/source-project.ts";
import { quote } from "../../phrases.ts";
import { addressesIn, findImageField, showTask } from "../label-studio-project/image-field.ts";
import { TaskLabels } from "../label-studio-project/task-labels.ts";
import { parseDecimal } from "../spelling.ts";
import type { ManifestContext } from "./context.ts";
import { badEntry, type Data, type EntryReader } from "./json-entries.ts";

/** Reads the tasks of a Label Studio export as those of a project are read. */
export function taskReader(sample: readonly Data[], context: ManifestContext): EntryReader {
  const { source, attributes, images, fieldReader } = context;
  const data = sample.map((task) => task.data).filter(isMapping);
  const usual = data.some(({ image }) => typeof image === "string") ? "image" : undefined;
  const field = findImageField(source.imageField ?? usual, "", data);
  const labels = new TaskLabels(attributes, { ...source, trustLabels: source.trustLabels ?? true });
  const warn = (message: string): void => context.warn(`${source.manifest}: ${message}`);
  let lists = 0;
  return {
    add(task, line) {
      const work = workOf(task);
      if (!work.success || !isMapping(task.data)) {
        const key = work.error?.issues[0]?.path.join(".") ?? "data";
        throw badEntry(context, line, `${quote(key)} is not as Label Studio exports it.`);
      }
      const [address = "", ...others] = addressesIn(task.data, field);
      const id = numberIn(task.id);
      const image = images.add(address, line, id);
      const more = others.map((other) => images.add(other, line, id));
      if (fieldReader) showTask(fieldReader, task.data, [image, ...more], id);
      if (others.length > 0) lists++;
      else if (image !== undefined) labels.add(image, work.data);
    },
    finish() {
      if (lists > 0) {
        warn(`${formatCount(lists, "task")} with several images: their labels are not used.`);
      }
      return labels.finish(warn);
    },
  };
}

export function workOf(task: Data): ReturnType<typeof taskWork.safeParse> {
  return taskWork.safeParse({
    // Before version 1.0, Label Studio called annotations completions.
    annotations: workIn(task.annotations ?? task.completions),
    predictions: workIn(task.predictions),
  });
}

/** Some exports give only the ids of predictions, and scripts write numbers as text. */
function workIn(list: unknown): unknown {
  if (!Array.isArray(list)) return list ?? undefined;
  return list.filter(isMapping).map((work) => ({
    ...work,
    id: numberIn(work.id),
    score: numberIn(work.score),
    lead_time: numberIn(work.lead_time),
  }));
}

function numberIn(value: unknown): number | undefined {
  if (typeof value === "string") return parseDecimal(value);
  return typeof value === "number" ? value : undefined;
}
