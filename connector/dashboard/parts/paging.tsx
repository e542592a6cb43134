import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { formatNumber } from "../../format.ts";
import type { Page } from "../../http/api/schemas/images.ts";
import { auditPath } from "../api/client.ts";
import { type Resource, useResource } from "../api/use-resource.ts";

const POLL_MS = 2000;

interface PagerProps {
  readonly total: number;
  readonly size: number;
  readonly offset: number;
  readonly onOffset: (offset: number) => void;
}

export function Pager({ total, size, offset, onOffset }: PagerProps): VNode | null {
  const lastOffset = Math.max(0, Math.ceil(total / size) - 1) * size;
  // A live list can shrink under its last page.
  useEffect(() => {
    if (offset > lastOffset) onOffset(lastOffset);
  }, [offset, lastOffset]);
  if (total <= size) return null;
  const step = (label: string, to: number): VNode => (
    <button type="button" aria-disabled={to === offset} onClick={() => onOffset(to)}>
      {label}
    </button>
  );
  return (
    <div class="buttons end pager">
      <span class="hint" aria-live="polite">
        {formatNumber(offset + 1)}–{formatNumber(Math.min(total, offset + size))} of{" "}
        {formatNumber(total)}
      </span>
      {step("Previous", Math.max(0, offset - size))}
      {step("Next", Math.min(lastOffset, offset + size))}
    </div>
  );
}

/** One of an audit's lists, a page at a time. */
export function usePages<Item>(
  auditId: string,
  list: string,
  size: number,
  query: Record<string, string> = {},
): { page: Resource<Page<Item>>; pager: VNode } {
  const [offset, setOffset] = useState(0);
  const path = auditPath(auditId, list, { ...query, offset, limit: size });
  const page = useResource<Page<Item>>(path, POLL_MS);
  const total = page.data?.total ?? 0;
  return { page, pager: <Pager total={total} size={size} offset={offset} onOffset={setOffset} /> };
}
