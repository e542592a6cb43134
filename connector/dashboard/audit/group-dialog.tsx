import type { VNode } from "preact";
import type { GroupFinding } from "../../engine/findings.ts";
import { formatCount, formatNumber } from "../../format.ts";
import { describeCount, describeShortfall, isChecked } from "../../report/counts.ts";
import { shortName } from "../../report/plain-words.ts";
import { countItems, unitHeading, unitOf } from "../../report/units.ts";
import { VerdictBadge } from "../parts/badges.tsx";
import { Dialog } from "../parts/dialog.tsx";
import { Empty } from "../parts/states.tsx";
import { BoundsAxis, BoundsBar } from "./bounds.tsx";
import { Gallery } from "./gallery.tsx";
import { NextSteps } from "./next-steps.tsx";
import { keyOf, type Scope } from "./scope.ts";

export function GroupDialog(props: Scope & { group: GroupFinding; onClose: () => void }): VNode {
  const { audit, result, group, refresh, onClose } = props;
  const { threshold } = result;
  // A "yes" to a whole grid proves a member without saying which image it is.
  const unnamed = (named: number): string => {
    if (group.atLeast <= named) return "";
    const more = formatNumber(group.atLeast - named);
    return isChecked(result)
      ? `The count includes ${more} found for a narrower group, and listed there.`
      : `Answers about whole grids prove ${more} without pointing at an image.`;
  };
  const doubted = (named: number): string =>
    isChecked(result) && named > group.atLeast
      ? `The count leaves out ${formatNumber(named - group.atLeast)}, as that many may be look-alikes.`
      : "";
  return (
    <Dialog wide title={shortName(group.pattern, audit.settings.attributes)} onClose={onClose}>
      <div class="stack">
        <div class="group-facts">
          <p>
            <VerdictBadge verdict={group.verdict} /> {unitHeading(result)}:{" "}
            <b>{describeCount(group, result)}</b>.{" "}
            {group.verdict === "uncovered" && `It lacks ${describeShortfall(group, threshold)}. `}
            <span class="hint">{describeMisses(group)}</span>
          </p>
          <div>
            <BoundsAxis threshold={threshold} />
            <BoundsBar group={group} threshold={threshold} />
          </div>
        </div>
        <NextSteps audit={audit} groups={[group]} counting={result} onFollow={onClose} />
        <Gallery
          audit={audit}
          refresh={refresh}
          list="members"
          query={{ group: keyOf(group.pattern) }}
          lead={(total) => (
            <p class="hint">
              {countItems(total, result)} behind the count
              {unitOf(result) === "subject" && ", one for each subject"}. Choose one to overrule its
              labels. {unnamed(total) || doubted(total)}
            </p>
          )}
          empty={
            <Empty
              title={
                isChecked(result) && group.atLeast > 0
                  ? "No image is listed here"
                  : "No image is known to be in this group"
              }
            >
              {unnamed(0)}
            </Empty>
          }
        />
      </div>
    </Dialog>
  );
}

function describeMisses({ misses }: GroupFinding): string {
  if (!misses || misses.assumed) return "";
  return `Known members were passed over in ${formatNumber(misses.missed)} of ${formatCount(misses.planted, "further look")}.`;
}
