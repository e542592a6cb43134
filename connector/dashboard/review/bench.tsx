import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { GroupFinding } from "../../engine/findings.ts";
import { type Dispute, isSamePattern } from "../../engine/questions.ts";
import { formatNumber } from "../../format.ts";
import { isBox } from "../../imaging/box.ts";
import { describeCount } from "../../report/counts.ts";
import { BoundsAxis, BoundsBar } from "../audit/bounds.tsx";
import { Picture } from "../audit/picture.tsx";
import { keyOf, type Scope } from "../audit/scope.ts";
import { Definition } from "./definition.tsx";
import { KeyButton } from "./key-button.tsx";
import { LastRuling } from "./last-ruling.tsx";
import type { Review } from "./use-review.ts";

const PICTURE_SIZE = 1400;
const PRELOADED = 2;

interface BenchProps extends Scope {
  readonly review: Review;
  readonly dispute: Dispute;
}

/** The image to rule on. Its file's name and its votes are left out, since either could lead. */
export function Bench({ audit, result, review, dispute }: BenchProps): VNode {
  const [loaded, setLoaded] = useState<readonly string[]>([]);
  const images = [...new Set(review.disputes?.map(({ image }) => image))].slice(0, 1 + PRELOADED);
  const group = result.groups.find(({ pattern }) => isSamePattern(pattern, dispute.pattern));
  const isReady = !review.busy && loaded.includes(dispute.image);
  const noteShown = (image: string, isShown: boolean): void =>
    setLoaded((now) => (isShown ? [...now, image] : now.filter((other) => other !== image)));

  return (
    <section class="card bench" aria-label="Review">
      <div class="stage">
        {images.map((image) => (
          <div key={image} hidden={image !== dispute.image}>
            <Picture
              auditId={audit.id}
              image={image}
              size={PICTURE_SIZE}
              view="scene"
              alt="The one to rule on"
              onShown={(isShown) => noteShown(image, isShown)}
            />
          </div>
        ))}
      </div>
      <div class="stack">
        <h2>Is {isBox(dispute.image) ? "the framed one" : "this image"} in the group?</h2>
        <div aria-live="polite">
          <Definition key={keyOf(dispute.pattern)} audit={audit} pattern={dispute.pattern} />
        </div>
        <div class="answers">
          <KeyButton letter="Y" isReady={isReady} onPress={() => review.rule(dispute, true)}>
            Yes
          </KeyButton>
          <KeyButton letter="N" isReady={isReady} onPress={() => review.rule(dispute, false)}>
            No
          </KeyButton>
        </div>
        <p class="hint">
          Your ruling counts in place of the labelers' answers. If nobody could tell from the
          picture, it is a No.
        </p>
        <div class="buttons">
          <KeyButton letter="S" isReady={!review.busy} onPress={() => review.skip(dispute)}>
            Skip
          </KeyButton>
          <LastRuling review={review} />
        </div>
        {group && <Progress group={group} result={result} />}
      </div>
    </section>
  );
}

function Progress({ group, result }: Pick<Scope, "result"> & { group: GroupFinding }): VNode {
  return (
    <div class="progress">
      <h3>Toward the verdict</h3>
      <p>
        {describeCount(group, result)}. It needs {formatNumber(result.threshold)}.
      </p>
      <BoundsBar group={group} threshold={result.threshold} />
      <BoundsAxis threshold={result.threshold} />
    </div>
  );
}
