import { z } from "zod";

/** The field of a task's data that holds our key. */
export const KEY_FIELD = "coverage_key";

/** Django leaves out a fraction of zero. With six digits always, times sort as text. */
const time = z.iso.datetime({ offset: true }).transform((text) => {
  const fraction = /\.(\d+)/.exec(text)?.[1] ?? "";
  return `${new Date(text).toISOString().slice(0, 19)}.${fraction.padEnd(6, "0").slice(0, 6)}Z`;
});

export const withId = z.object({ id: z.number() });

export const user = withId.extend({ email: z.string() });

export const project = withId.extend({
  description: z.string().nullish(),
  created_at: time,
  is_published: z.boolean().nullish(),
});

export const workspace = withId.extend({ title: z.string(), is_archived: z.boolean().nullish() });

export const webhook = withId.extend({ url: z.string() });

/** `file` is like upload/7/1a2b3c4d-name.jpg. */
export const upload = withId.extend({ file: z.string() });

/** Older releases name no edition, but list Enterprise's package if they have it. */
export const version = z
  .looseObject({ release: z.string(), edition: z.string().optional() })
  .transform(({ release, edition, ...packages }) => {
    const isEnterprise = Object.keys(packages).some((name) => name.includes("enterprise"));
    return { release, edition: edition ?? (isEnterprise ? "Enterprise" : "Community") };
  });

export const annotation = withId.extend({
  completed_by: z.union([z.number(), withId.transform(({ id }) => id)]).nullable(),
  was_cancelled: z.boolean(),
  result: z.unknown().optional(),
  lead_time: z.number().nullish(),
  updated_at: time,
});

export const task = withId.extend({
  /** Others may add tasks of their own to the project; those have no key. */
  data: z.looseObject({ [KEY_FIELD]: z.string().optional().catch(undefined) }),
  is_labeled: z.boolean(),
  updated_at: time,
  annotations: z.array(annotation).default([]),
});

export type Project = z.infer<typeof project>;
export type Upload = z.infer<typeof upload>;
export type RemoteAnnotation = z.infer<typeof annotation>;
export type RemoteTask = z.infer<typeof task>;
