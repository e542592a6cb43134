import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { auditPath, request } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Alert } from "../parts/alert.tsx";
import { FormDialog } from "../parts/dialog.tsx";
import { Segments } from "../parts/fields.tsx";
import type { AuditProps } from "./scope.ts";

type Choice = "lost" | "unreachable";

const MEANINGS: Readonly<Record<Choice, string>> = {
  lost: "Those that are gone, blank, cut short or beyond a limit. The others are still waited for.",
  unreachable: "Also those whose server is down or refuses them, which may yet come back.",
};

async function decide({ audit, refresh }: AuditProps, images: Choice | "none"): Promise<void> {
  await request(auditPath(audit.id, "finish-without"), { method: "POST", body: { images } });
  refresh();
}

export function FinishWithout(props: AuditProps): VNode {
  const [choice, setChoice] = useState<Choice>();
  return (
    <div class="buttons">
      <button type="button" onClick={() => setChoice("lost")}>
        Finish without them…
      </button>
      {choice && (
        <FormDialog
          title="Finish without these images?"
          submitLabel="Leave them out"
          onSubmit={() => decide(props, choice)}
          onClose={() => setChoice(undefined)}
        >
          <p>
            The verdicts will be about the rest, so a group may fall short for lack of them. Reports
            say so. You can take this back.
          </p>
          <Segments
            label="Which images"
            choices={[
              ["lost", "Only the lost"],
              ["unreachable", "All out of reach"],
            ]}
            value={choice}
            onValue={setChoice}
          />
          <p class="hint">{MEANINGS[choice]}</p>
        </FormDialog>
      )}
    </div>
  );
}

export function TakeBack(props: AuditProps): VNode {
  const action = useAction();
  return (
    <>
      <div class="buttons">
        <button
          type="button"
          aria-busy={action.busy}
          onClick={() => action.run(() => decide(props, "none"))}
        >
          Try them again
        </button>
      </div>
      <Alert problem={action.problem} />
    </>
  );
}
