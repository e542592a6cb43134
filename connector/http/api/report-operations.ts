import { flag, oneOf, section } from "../../audits/file/fields.ts";
import { REPORT_FORMATS, renderExport, renderReport } from "../../report/render.ts";
import { fileOperation, type Operation } from "./operation.ts";
import { viewOf } from "./snapshot.ts";

const reportQuery = section(
  {
    format: oneOf(REPORT_FORMATS).default("html").describe("Default: html."),
    images: flag.default(true).describe("Whether the HTML report shows images. Default: true."),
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
      ({ audit, query }) => renderReport(viewOf(audit()), query),
    ),
    exportOperation("exportLabels", "labels", "The labels that the audit established, by image."),
    exportOperation("exportAnswers", "answers", "The raw answers, as task, worker, label rows."),
  ];
}

function exportOperation(name: string, what: "labels" | "answers", summary: string): Operation {
  const path = `/audits/{auditId}/exports/${what}`;
  return fileOperation(
    { name, method: "get", path, summary, mediaTypes: ["text/csv"] },
    ({ audit }) => renderExport(viewOf(audit()), what),
  );
}
