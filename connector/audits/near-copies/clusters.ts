import { fileOf } from "../../imaging/box.ts";
import type { CopyCluster, CopyState } from "../../model/near-copies.ts";

export interface Candidate {
  readonly image: string;
  /** The groups that it is known to be in, by any names. */
  readonly groups: ReadonlySet<number>;
  readonly subject?: string | undefined;
  /** The auditor has told it apart from the others of which this is so. */
  readonly isSplit: boolean;
  /** Its near copies. The relation goes both ways. */
  readonly resembles: ReadonlySet<string>;
}

interface Growing {
  readonly head: Candidate;
  readonly position: number;
  readonly copies: { image: string; state: CopyState }[];
  /** Of the images that count as one. */
  readonly files: Set<string>;
}

/**
 * Given in the order of their finding. An image is merged only into one that it resembles itself,
 * so a chain of small steps does not become one cluster; and only into one that is in all its
 * groups and of its subject, so no group loses a member.
 */
export function clustersOf(candidates: readonly Candidate[]): CopyCluster[] {
  const counted = new Map<string, Growing>();
  const inOrder = candidates
    .filter(({ groups }) => groups.size > 0)
    .toSorted((a, b) => Number(b.isSplit) - Number(a.isSplit) || b.groups.size - a.groups.size);
  for (const candidate of inOrder) {
    const { image } = candidate;
    const alike = [...candidate.resembles]
      .flatMap((other) => counted.get(other) ?? [])
      .filter(({ files }) => !files.has(fileOf(image)))
      .sort((a, b) => a.position - b.position);
    const cluster = alike.find(({ head }) => stateBeside(head, candidate) === "merged") ?? alike[0];
    const state = cluster && stateBeside(cluster.head, candidate);
    if (state) cluster?.copies.push({ image, state });
    if (state === "merged") cluster?.files.add(fileOf(image));
    else {
      const files = new Set([fileOf(image)]);
      counted.set(image, { head: candidate, position: counted.size, copies: [], files });
    }
  }
  return [...counted.values()]
    .filter(({ copies }) => copies.length > 0)
    .map(({ head, copies }) => ({ image: head.image, copies }));
}

function stateBeside(head: Candidate, copy: Candidate): CopyState {
  if (copy.isSplit) return "split";
  if (copy.subject !== head.subject) return "other-subject";
  return [...copy.groups].every((group) => head.groups.has(group)) ? "merged" : "other-groups";
}
