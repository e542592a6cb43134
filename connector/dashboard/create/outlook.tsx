import type { VNode } from "preact";
import type { Preview } from "../../http/api/schemas/drafts.ts";
import { describeSize } from "../../report/units.ts";
import { Alert } from "../parts/alert.tsx";
import { Card } from "../parts/card.tsx";
import { Empty, Loading } from "../parts/states.tsx";
import { countingIn, type DraftProps, documentOf, whatIsMissing } from "./draft.ts";
import { EstimateCard } from "./estimate-card.tsx";
import { useReply } from "./use-reply.ts";

/** What labelers will see and what it will take, following the form as it is filled in. */
export function Outlook({ draft, edit }: DraftProps): VNode {
  const missing = whatIsMissing(draft);
  // Neither the name nor the budget changes what is shown here.
  const audit = missing ? undefined : documentOf({ ...draft, name: "", budget: "" });
  const preview = useReply<Preview>("preview", audit && { audit });
  const shown = missing ? undefined : preview.data;
  return (
    <div class="outlook stack">
      <Card
        title="What labelers will see"
        aside={shown && <span class="hint">{describeSize(shown)} found</span>}
      >
        {missing && <Empty title="A first task appears here">{missing}</Empty>}
        {!missing && !shown && preview.isPending && <Loading>Drawing a task…</Loading>}
        <Alert problem={preview.problem}>
          <button type="button" onClick={preview.retry}>
            Try again
          </button>
        </Alert>
        {shown && <Task preview={shown} isStale={preview.isPending} />}
      </Card>
      <EstimateCard
        audit={shown && audit}
        counting={countingIn(draft)}
        isChecked={!preview.isPending}
        onChoose={({ strategy, confidence }) =>
          edit({ strategy, confidence: String(confidence ?? "") })
        }
      />
    </div>
  );
}

function Task({
  preview: { task, warnings },
  isStale,
}: {
  preview: Preview;
  isStale: boolean;
}): VNode {
  return (
    <>
      {task ? (
        <figure class="preview" aria-busy={isStale}>
          <figcaption>{task.question}</figcaption>
          <img src={task.picture} alt="The first task" />
        </figure>
      ) : (
        <Empty title="Nothing needs asking">
          The size of the dataset, or its own labels, already settle every group.
        </Empty>
      )}
      {warnings.map((message) => (
        <Alert key={message} tone="warning" problem={{ message }} />
      ))}
    </>
  );
}
