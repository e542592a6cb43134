import { isDeepStrictEqual } from "node:util";
import { openDataset } from "../datasets/open-dataset.ts";
import { formatCount } from "../format.ts";
import { ChangedImageError } from "../imaging/image-errors.ts";
import type { Audit } from "../model/audit.ts";
import { isUnread } from "../model/omission.ts";
import { quote } from "../phrases.ts";
import type { AuditState } from "./audit-state.ts";
import { type Misfit, RUN_AGAIN } from "./fit.ts";

const SAMPLED_FILES = 12;

/** Lists a dataset on this machine anew, and says how it differs from the one that was counted. */
export async function compareWithDataset(
  audit: Audit,
  view: AuditState,
): Promise<Misfit | "same" | "out-of-reach"> {
  const isLocal = audit.dataset && ("folder" in audit.dataset || "manifest" in audit.dataset);
  const dataset = isLocal && (await openDataset(audit).catch(() => undefined));
  if (!dataset) return "out-of-reach";
  dataset.close();
  const { images, known } = view.dataset;
  const gone = images.filter((image) => !dataset.has(image)).length;
  const added = dataset.images.length - (images.length - gone);
  const relabeled = (known?.size || dataset.known?.size ? images : []).filter(
    (image) =>
      dataset.has(image) &&
      !isDeepStrictEqual({ ...known?.get(image) }, { ...dataset.known?.get(image) }),
  ).length;
  // More images take no group's cover away.
  const isCovered = view.result().groups.every(({ verdict }) => verdict === "covered");
  const told = view.basis?.omissions?.filter(isUnread).map(({ text }) => text) ?? [];
  const unread = dataset.omissions.find((one) => isUnread(one) && !told.includes(one.text));
  const differences = [
    gone > 0 && `it has lost ${formatCount(gone, "image")}`,
    added > 0 && !isCovered && `it has gained ${formatCount(added, "image")}`,
    unread &&
      !isCovered &&
      `it has files that are not read, such as ${quote(unread.names[0] ?? "")}`,
    relabeled > 0 && `it has other labels for ${formatCount(relabeled, "image")}`,
    (await hasOtherFiles(view)) && "files that were judged have other content",
  ].filter(Boolean);
  if (differences.length === 0) return "same";
  return {
    code: "dataset-changed",
    message: `The dataset is not as it was at the last run: ${differences.join(", and ")}. The counts are those from before that change.`,
    remedy: `${RUN_AGAIN} For another dataset, give the audit a new name.`,
  };
}

async function hasOtherFiles({ dataset, records, read }: AuditState): Promise<boolean> {
  const opened = dataset.images.filter((image) => records.files.has(image));
  const step = Math.ceil(opened.length / SAMPLED_FILES);
  const reads = await Promise.allSettled(opened.filter((_, index) => index % step === 0).map(read));
  return reads.some((one) => one.status === "rejected" && one.reason instanceof ChangedImageError);
}
