import { flag, oneOf, section } from "../../audit-file/fields.ts";
import type { AuditHandle } from "../../audits/audit-handle.ts";
import { MISFITS, RUN_AGAIN } from "../../audits/fit.ts";
import { UserError } from "../../errors.ts";
import {
  type ExportKind,
  REPORT_FORMATS,
  renderExport,
  renderReport,
} from "../../report/render.ts";
import { fileOperation, type Operation } from "./operation.ts";
import { viewOf } from "./snapshot.ts";

const reportQuery = section(
  {
    format: oneOf(REPORT_FORMATS).default("html").describe("Default: html."),
    images: flag.default(true).describe("Whether the HTML report shows images. Default: true."),
  },
  "a query",
);

const exportQuery = section(
  {
    raw: flag
      .default(false)
      .describe("For programs: no byte-order mark, and no apostrophe before text such as =1+1."),
  },
  "a query",
);

export function reportOperations(): Operation[] {
  return [
    fileOperation(
      {
        name: "getReport",
        method: "get",
        path: "/audits/{auditId}/report",
        summary: "The report, as `ls-coverage report` writes it.",
        query: reportQuery,
        mediaTypes: ["text/html", "application/json", "text/csv", "text/markdown"],
      },
      ({ audit, query }) => {
        if (query.format === "csv") checkCurrent(audit());
        return renderReport(viewOf(audit()), { ...query, status: audit().status });
      },
    ),
    exportOperation("exportLabels", "labels", "The labels that the audit established, by image."),
    exportOperation("exportAnswers", "answers", "The raw answers, as task, worker, label rows."),
  ];
}

function exportOperation(name: string, kind: ExportKind, summary: string): Operation {
  const path = `/audits/{auditId}/exports/${kind}`;
  return fileOperation(
    { name, method: "get", path, summary, query: exportQuery, mediaTypes: ["text/csv"] },
    ({ audit, query }) => {
      if (kind === "labels") checkCurrent(audit());
      return renderExport(viewOf(audit()), kind, query);
    },
  );
}

/** A table has no place for the warning that the other formats carry. */
function checkCurrent(audit: AuditHandle): void {
  const misfit = audit.progress().trouble.find(({ code }) => MISFITS.includes(code));
  if (misfit) throw new UserError("audit-changed", misfit.message, misfit.remedy ?? RUN_AGAIN);
}
