import type { VNode } from "preact";
import { formatCount } from "../../format.ts";
import { isChecked } from "../../report/counts.ts";
import { nextSteps } from "../../report/next-steps.ts";
import { describeOutcome } from "../../report/plain-words.ts";
import { unitsOf } from "../../report/units.ts";
import type { Scope } from "../audit/scope.ts";
import { Empty } from "../parts/states.tsx";
import { auditLink } from "../route.ts";
import { LastRuling } from "./last-ruling.tsx";
import type { Review } from "./use-review.ts";

/** Why there is no image to rule on, and what comes next. */
export function NothingLeft({ review, ...scope }: Scope & { review: Review }): VNode {
  const isOpen = scope.result.groups.some(({ verdict }) => verdict === "undecided");
  const skipped = isOpen ? review.skipped.length : 0;
  const [title, text] = review.isBehind
    ? ["Your ruling is saved", "Fetching the result…"]
    : wordsFor(scope, isOpen, skipped);
  return (
    <section class="card nothing-left" aria-label="Review">
      <div role="status">
        <Empty title={title}>{text}</Empty>
      </div>
      <div class="buttons">
        {skipped > 0 ? (
          <button type="button" class="primary" onClick={review.showSkipped}>
            Show the skipped images
          </button>
        ) : (
          <a class={`button ${isOpen ? "" : "primary"}`} href={auditLink(scope.audit.id)}>
            See the result
          </a>
        )}
        {review.ruled.length > 0 && <LastRuling review={review} />}
      </div>
    </section>
  );
}

function wordsFor(
  { audit, result }: Scope,
  isOpen: boolean,
  skipped: number,
): [title: string, text: string] {
  if (!isChecked(result)) {
    return [
      "This audit has no disputes",
      "It takes answers as they are given. Disputes come from the second looks of standard quality control. To correct an image, open its group.",
    ];
  }
  if (!isOpen) return ["Every group is decided", describeOutcome(result)];
  if (skipped > 0) {
    return ["Only skipped images are left", `You skipped ${formatCount(skipped, "image")}.`];
  }
  if (result.finished) {
    const steps = nextSteps(result.groups, result).map(({ message }) => message);
    return [
      "Nothing is left to rule on",
      `${steps.join(" ")} No ruling would help: add the ${unitsOf(result)} that the found ones fall short by, and resume the audit.`,
    ];
  }
  const resume =
    audit.status === "paused" || audit.status === "failed" ? " once the audit goes on" : "";
  return [
    "Nothing to rule on just now",
    `The labelers have more to look at${resume}. An image appears here when they dispute it and a verdict hinges on it.`,
  ];
}
