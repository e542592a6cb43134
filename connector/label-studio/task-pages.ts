import { z } from "zod";
import type { Connection } from "./connection.ts";
import { unlessMissing } from "./errors.ts";

const PAGE_SIZE = 500;
/** More would make the request's address longer than some proxies take. */
const IDS_PER_REQUEST = 200;

/** One condition of a Data Manager query. */
export interface TaskFilter {
  readonly field: string;
  readonly operator: "equal" | "greater";
  readonly type: "Number" | "String" | "Datetime";
  readonly value: string | number;
}

export interface TaskQuery {
  readonly project: number;
  /** What to give of each task besides its id. The same list picks the fields of its annotations. */
  readonly fields: readonly string[];
  readonly filters?: readonly TaskFilter[];
  readonly ids?: readonly number[];
  /** Gives files in a storage as the editor gets them. */
  readonly resolveUris?: boolean;
}

/** Pages by id, since page numbers would pass over a task whenever another is deleted. */
export async function* taskPages<Task extends { id: number }>(
  connection: Connection,
  query: TaskQuery,
  task: z.ZodType<Task>,
  projectMissing: () => Error,
): AsyncIterable<Task[]> {
  const schema = z.object({ tasks: z.array(task), total: z.number() });
  for (const ids of query.ids ? batchesOf(query.ids, IDS_PER_REQUEST) : [undefined]) {
    for (let after: number | undefined = 0; after !== undefined; ) {
      const params = paramsOf({ ...query, ids }, after);
      const page: z.infer<typeof schema> | undefined = await unlessMissing(
        connection.request({ method: "GET", path: "/api/tasks/", params }, schema),
      );
      if (!page) throw projectMissing();
      yield page.tasks;
      after = page.tasks.length < page.total ? page.tasks.at(-1)?.id : undefined;
    }
  }
}

export function batchesOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, batch) =>
    items.slice(batch * size, (batch + 1) * size),
  );
}

function paramsOf(
  { project, fields, filters = [], ids, resolveUris = false }: TaskQuery,
  after: number,
): Record<string, string | number | boolean> {
  const next: TaskFilter = { field: "id", operator: "greater", type: "Number", value: after };
  const items = [...filters, next].map(({ field, ...condition }) => ({
    filter: `filter:tasks:${field}`,
    ...condition,
  }));
  return {
    project,
    page_size: PAGE_SIZE,
    fields: "all",
    include: ["id", ...fields].join(),
    resolve_uri: resolveUris,
    // Otherwise listing computes every column of the Data Manager, and in a project that fetches
    // predictions by itself it runs the model and stores what that says.
    review: true,
    query: JSON.stringify({
      selectedItems: ids && { all: false, included: ids },
      filters: { conjunction: "and", items },
      ordering: ["tasks:id"],
    }),
  };
}
