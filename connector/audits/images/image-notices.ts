import { type Notice, type Notify, UserError } from "../../errors.ts";
import { formatCount, formatNumber } from "../../format.ts";
import { byFile } from "../../imaging/box.ts";
import type { UnreachableImageError } from "../../imaging/image-errors.ts";
import { quoteAll } from "../../phrases.ts";
import type { ImageInspector } from "./inspector.ts";
import { countFiles, quoteFiles } from "./item-words.ts";
import { type FinishWithout, isBeyondLimits } from "./loss.ts";

const waysOn = (which: FinishWithout): string =>
  `To finish without them, add --finish-without ${which}, or see "Overrules and problems" in the dashboard. The report then says so.`;

function stillFailing(
  failure: UnreachableImageError | undefined,
  unreachable: ReadonlyMap<string, string>,
): UnreachableImageError | undefined {
  if (!failure || unreachable.has(failure.image)) return failure;
  return byFile(unreachable.keys()).has(failure.image) ? failure : undefined;
}

export function unreachableNotice({ records, lastFailure }: ImageInspector): Notice | undefined {
  const { unreachable, lost } = records;
  const [first] = unreachable.values();
  if (first === undefined) return undefined;
  const isPassing = unreachable.size > lost.size;
  const example = stillFailing(lastFailure, unreachable);
  const lasting =
    lost.size === 0
      ? ""
      : isPassing
        ? `, ${formatNumber(byFile(lost).size)} of them for good`
        : " for good";
  return {
    code: "images-unreachable",
    message: `${countFiles(unreachable.keys())} cannot be shown${lasting}, and no group is called uncovered for lack of them. ${example?.message ?? first}`,
    remedy: [
      example?.remedy,
      isPassing && "They are tried again.",
      waysOn(lost.size > 0 ? "lost" : "unreachable"),
    ]
      .filter(Boolean)
      .join(" "),
  };
}

/** For an audit that has nothing left to ask, and nothing to wait for. */
export function lostError({ records, lastFailure }: ImageInspector): UserError {
  const { unreachable } = records;
  const example = stillFailing(lastFailure, unreachable);
  const [first] = unreachable.values();
  return new UserError(
    example && isBeyondLimits(example) ? "images-unsupported" : "images-lost",
    `The verdict depends on ${countFiles(unreachable.keys())} that cannot be shown: ${quoteFiles(unreachable.keys())}. ${example?.message ?? first}`,
    `${example?.remedy ?? "Put the real pictures in their place."} Then run the audit again; every answer is kept. ${waysOn("lost")}`,
  );
}

export function givenUpNotice(images: readonly string[]): Notice {
  return {
    code: "images-abandoned",
    message: `Going on without ${countFiles(images)} that cannot be shown. The verdicts are about the rest.`,
    remedy: "To take that back, add --finish-without none.",
  };
}

export function* copyNotices(disputed: readonly string[], unsearched: number): Generator<Notice> {
  if (disputed.length > 0) {
    yield {
      code: "input",
      message: `Exact copies have different labels, so neither is trusted for ${countFiles(disputed)}: ${quoteAll(disputed)}.`,
    };
  }
  if (unsearched > 0) {
    yield {
      code: "input",
      message: `${formatCount(unsearched, "labeled image")} are too many to search for exact copies with different labels. Such copies are noticed only where both are opened.`,
      remedy: "If the dataset may have some, remove them first, or set `trustLabels: false`.",
    };
  }
}

export async function voidChanged(inspector: ImageInspector, notify: Notify): Promise<void> {
  const judged = await inspector.voidChanged();
  if (judged.length === 0) return;
  notify({
    code: "images-changed",
    message: `${countFiles(judged)} changed after being shown, and will be judged afresh: ${quoteFiles(judged)}.`,
  });
}
