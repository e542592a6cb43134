import type { VNode } from "preact";
import type { GroupFinding } from "../../engine/findings.ts";
import { formatCount } from "../../format.ts";
import { nextSteps } from "../../report/next-steps.ts";
import { type Counting, itemsOf } from "../../report/units.ts";
import { Alert } from "../parts/alert.tsx";
import { auditLink } from "../route.ts";
import type { AuditProps } from "./scope.ts";

interface LinkProps extends Pick<AuditProps, "audit"> {
  readonly onFollow?: () => void;
}

/** A review can begin while labelers are still at work. */
export function awaitsReview({ verdict, disputed, settledBy }: GroupFinding): boolean {
  return verdict === "undecided" && (disputed > 0 || settledBy !== undefined);
}

export function ReviewLink(props: LinkProps & { class?: string; children: string }): VNode {
  return (
    <a class={props.class} href={auditLink(props.audit.id, "review")} onClick={props.onFollow}>
      {props.children}
    </a>
  );
}

/** What these groups wait for, if anything, and the way there. */
export function NextSteps({
  groups,
  counting,
  ...link
}: LinkProps & { groups: readonly GroupFinding[]; counting: Counting }): VNode | null {
  const open = groups.filter(awaitsReview).length;
  if (open === 0) return null;
  const steps = nextSteps(groups, counting);
  const meanwhile = {
    message: `Labelers differ on ${itemsOf(counting)} of ${formatCount(open, "undecided group")}.`,
    remedy: "You can rule on them before the labelers finish.",
  };
  return (
    <>
      {(steps.length > 0 ? steps : [meanwhile]).map((step) => (
        <Alert key={step.remedy} tone="warning" problem={step}>
          <ReviewLink {...link} class="button">
            Open the review
          </ReviewLink>
        </Alert>
      ))}
    </>
  );
}
