import { UserError } from "../../errors.ts";
import { quote } from "../../phrases.ts";
import type { AuditStore } from "../../store/audit-store.ts";
import type { AuditState } from "../audit-state.ts";

/**
 * Says that a copy is a picture of its own, or takes that back. For the image that heads a
 * cluster, it says so of all its copies.
 */
export async function decideSplit(
  state: AuditState,
  store: AuditStore,
  image: string,
  isSplit: boolean,
): Promise<void> {
  const images = new Set<string>();
  for (const { image: head, copies } of state.nearCopyFindings().clusters) {
    const meant = copies.filter((copy) => head === image || copy.image === image);
    if (meant.length === 0) continue;
    for (const copy of meant) images.add(copy.image);
    const staysSplit = copies.some((copy) => copy.state === "split" && !meant.includes(copy));
    if (isSplit || !staysSplit) images.add(head);
  }
  // A split can be taken back after its image has left every group.
  if (!isSplit && state.nearCopies.splits.has(image)) images.add(image);
  if (images.size === 0) {
    throw new UserError(
      "unknown-image",
      `${quote(image)} is in no cluster of near copies in the audit ${quote(state.audit.name)}.`,
      "Name it as the list of clusters does. Exact copies cannot be split.",
    );
  }
  await store.decide(async ({ copies }) => {
    for (const one of images) await copies.setSplit(one, isSplit);
  });
}
