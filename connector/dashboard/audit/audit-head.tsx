import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatCount, formatPercent } from "../../format.ts";
import type { AuditDetail } from "../../http/api/schemas/audit.ts";
import { describeSize, describeThreshold } from "../../report/units.ts";
import { auditPath, request } from "../api/client.ts";
import { download } from "../api/download.ts";
import { useAction } from "../api/use-action.ts";
import { Alert } from "../parts/alert.tsx";
import { StatusBadge } from "../parts/badges.tsx";
import { useTitle } from "../route.ts";
import { DeleteDialog, InviteDialog } from "./audit-dialogs.tsx";
import { DownloadMenu } from "./download-menu.tsx";
import type { AuditProps } from "./scope.ts";
import { SettingsDialog } from "./settings-dialog.tsx";

const SWITCHES = {
  starting: ["pause", "Pause"],
  running: ["pause", "Pause"],
  paused: ["resume", "Resume"],
  failed: ["resume", "Try again"],
  finished: ["resume", "Look for new images"],
} as const;

const DIALOGS = { invite: InviteDialog, settings: SettingsDialog, delete: DeleteDialog };

export function AuditHead({ audit, refresh, isDemo }: AuditProps & { isDemo: boolean }): VNode {
  const [dialog, setDialog] = useState<keyof typeof DIALOGS>();
  const switching = useAction();
  const downloading = useAction();
  const { id, name, status, labelingUrl, result, settings } = audit;
  const [step, switchLabel] = SWITCHES[status];
  const isSpent = status === "paused" && (result?.tasks ?? 0) >= (settings.budget ?? Infinity);
  // The demo's banner has its own way to start.
  const canLabel = !isDemo && status === "running" && labelingUrl !== null;
  const OpenDialog = dialog && DIALOGS[dialog];
  useTitle(`${name} (${status})`);

  function toggle(): void {
    if (isSpent) setDialog("settings");
    else void switching.run(() => request(auditPath(id, step), { method: "POST" }).then(refresh));
  }

  return (
    <>
      <div class="page-head">
        <div class="page-title">
          <h1>{name}</h1>
          <span role="status">
            <StatusBadge status={status} />
          </span>
          <p class="hint">{factsOf(audit).join(" · ")}</p>
        </div>
        <div class="buttons">
          {canLabel && (
            <>
              <a class="button primary" href={labelingUrl} target="_blank" rel="noreferrer">
                Start labeling
              </a>
              <button type="button" onClick={() => setDialog("invite")}>
                Invite labelers
              </button>
            </>
          )}
          {result && (
            <DownloadMenu
              isMain={status === "finished"}
              busy={downloading.busy}
              onChoose={(file) => downloading.run(() => download(auditPath(id, file)))}
            />
          )}
          <button
            type="button"
            class={status === "paused" || status === "failed" ? "primary" : ""}
            aria-busy={switching.busy}
            onClick={toggle}
          >
            {isSpent ? "Raise the budget" : switchLabel}
          </button>
          <button type="button" onClick={() => setDialog("settings")}>
            Settings
          </button>
          <button type="button" onClick={() => setDialog("delete")}>
            Delete
          </button>
        </div>
      </div>
      <Alert problem={switching.problem ?? downloading.problem} />
      {OpenDialog && (
        <OpenDialog audit={audit} refresh={refresh} onClose={() => setDialog(undefined)} />
      )}
    </>
  );
}

function factsOf({ totals, settings }: AuditDetail): string[] {
  const { threshold, confidence, budget } = settings;
  return [
    totals && describeSize(totals),
    `each group needs ${describeThreshold(threshold, totals ?? {})}`,
    confidence && `${formatPercent(confidence)} confidence`,
    budget && `budget of ${formatCount(budget, "task")}`,
  ].filter((fact) => typeof fact === "string");
}
