import type { VNode } from "preact";
import type { GroupFinding } from "../../engine/findings.ts";
import { formatCount, formatNumber, formatPercent } from "../../format.ts";
import { describeBounds, describeShortfall, shortName } from "../../report/plain-words.ts";
import { Alert } from "../parts/alert.tsx";
import { VerdictBadge } from "../parts/badges.tsx";
import { Dialog } from "../parts/dialog.tsx";
import { Empty } from "../parts/states.tsx";
import { BoundsAxis, BoundsBar } from "./bounds.tsx";
import { Gallery } from "./gallery.tsx";
import { keyOf, type Scope } from "./scope.ts";

const CLOSE_CALL = {
  message: "A close call: overlooked images could explain this verdict.",
  remedy: "Choose a confidence under Settings to settle it.",
};

export function GroupDialog(props: Scope & { group: GroupFinding; onClose: () => void }): VNode {
  const { audit, result, group, refresh, onClose } = props;
  const { threshold } = result;
  // A "yes" to a whole grid proves a member without saying which image it is.
  const unnamed = (named: number): string =>
    group.atLeast > named
      ? `Answers about whole grids prove ${formatNumber(group.atLeast - named)} without pointing at an image.`
      : "";
  return (
    <Dialog wide title={shortName(group.pattern, audit.settings.attributes)} onClose={onClose}>
      <div class="stack">
        <div class="group-facts">
          <p>
            <VerdictBadge verdict={group.verdict} /> Images: <b>{describeBounds(group)}</b>.{" "}
            {group.verdict === "uncovered" && `It lacks ${describeShortfall(group, threshold)}. `}
            <span class="hint">{describeMisses(group)}</span>
          </p>
          <div>
            <BoundsAxis threshold={threshold} />
            <BoundsBar group={group} threshold={threshold} />
          </div>
        </div>
        {group.withinReachOfMisses && <Alert tone="warning" problem={CLOSE_CALL} />}
        <Gallery
          audit={audit}
          refresh={refresh}
          list="members"
          query={{ group: keyOf(group.pattern) }}
          lead={(total) => (
            <p class="hint">
              {formatCount(total, "image")} behind the count. Choose one to overrule its labels.{" "}
              {unnamed(total)}
            </p>
          )}
          empty={<Empty title="No image is known to be in this group">{unnamed(0)}</Empty>}
        />
      </div>
    </Dialog>
  );
}

function describeMisses({ misses }: GroupFinding): string {
  if (!misses) return "";
  return misses.assumed
    ? `A miss rate of ${formatPercent(misses.rate)} is assumed, not measured.`
    : `Labelers overlooked ${formatNumber(misses.missed)} of ${formatCount(misses.planted, "planted member")}.`;
}
