import type { VNode } from "preact";
import type { Demo } from "../../http/api/schemas/service.ts";
import { request } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Alert } from "../parts/alert.tsx";
import type { AuditProps } from "./scope.ts";

export function DemoBanner({ audit, demo, refresh }: AuditProps & { demo: Demo }): VNode {
  const action = useAction();
  const body = { simulating: !demo.simulating };
  return (
    <>
      <section class="demo" aria-label="Demo">
        <div>
          <p>
            <strong>Demo.</strong> {demo.about}
          </p>
          <p class="hint">{demo.credit}</p>
        </div>
        {audit.status === "running" && (
          <div class="buttons">
            {audit.labelingUrl && (
              <a class="button" href={audit.labelingUrl} target="_blank" rel="noreferrer">
                Label by hand
              </a>
            )}
            <button
              type="button"
              class={demo.simulating ? "" : "primary"}
              aria-busy={action.busy}
              onClick={() =>
                action.run(() => request("demo", { method: "PUT", body }).then(refresh))
              }
            >
              {demo.simulating ? "Stop the simulated labelers" : "Let simulated labelers finish"}
            </button>
          </div>
        )}
      </section>
      <Alert problem={action.problem} />
    </>
  );
}
