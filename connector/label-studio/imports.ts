import { z } from "zod";
import { UserError } from "../errors.ts";
import { pause } from "../retry.ts";
import type { ApiRequest, Connection } from "./connection.ts";
import { unlessForbidden, unlessMissing, unreachable } from "./errors.ts";

const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 3000;
const PATIENCE_MS = 120_000;

const outcome = z.object({
  /** The number of a job, from editions that import in the background. */
  import: z.number().optional(),
  status: z.string().optional(),
  error: z.string().nullish(),
  file_upload_ids: z.array(z.number()).nullish(),
});

/** Resolves, once the import is done, to the ids of the files that it stored, if those are told. */
export async function runImport(
  connection: Connection,
  project: number,
  content: Pick<ApiRequest, "data" | "params">,
): Promise<number[] | undefined> {
  const path = `/api/projects/${project}/import`;
  const reply = await connection.request({ method: "POST", path, ...content }, outcome);
  if (reply.import === undefined) return reply.file_upload_ids ?? undefined;

  const status: ApiRequest = { method: "GET", path: `${path}s/${reply.import}/` };
  const deadline = performance.now() + PATIENCE_MS;
  for (let ms = FIRST_PAUSE_MS; performance.now() < deadline; ms *= 1.5) {
    const job = await unlessForbidden(unlessMissing(connection.request(status, outcome)));
    // Files are stored before the job starts, and it may wait long behind others.
    if (job?.file_upload_ids?.length) return job.file_upload_ids;
    if (!job?.status || job.status === "completed") return undefined;
    if (job.status === "failed") throw importFailed(project, job.error);
    await pause(Math.min(ms, LONGEST_PAUSE_MS));
  }
  throw importUnfinished(connection.url);
}

export function importUnfinished(url: string): UserError {
  return unreachable(url, "an import has not finished");
}

function importFailed(project: number, error: string | null | undefined): UserError {
  const reason = error?.trim().split("\n").at(-1)?.slice(0, 300) || "no reason given";
  return new UserError(
    "import-failed",
    `Label Studio could not import a task into project ${project}: ${reason}`,
    "Run the same command to go on. If it fails again, Label Studio's log says more.",
  );
}
