import { formatDate, formatNumber } from "../../format.ts";
import type { Gallery } from "../galleries.ts";
import { countVerdicts, VERDICT_MARKS, VERDICTS } from "../plain-words.ts";
import type { Report } from "../report.ts";
import { describeQuestion } from "../report-words.ts";
import { findingSections } from "./findings.ts";
import { type Content, html, list, Markup, section } from "./markup.ts";
import { exceptionSections, gallerySection, labelerSection, setUpSection } from "./record.ts";
import { STYLE } from "./style.ts";

/** The page runs no script and asks no server for anything, whatever a name may hold. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/** One file that needs no other. Without `galleries`, it holds no image of the dataset. */
export function htmlReport(report: Report, galleries?: readonly Gallery[]): string {
  const limits = report.limits.filter(({ level }) => level !== "warning");
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>Coverage audit: ${report.name}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
${summary(report)}
${findingSections(report)}
${section("What the verdicts promise", list(report.guarantee))}
${section("Limits", list(limits.map(({ text }) => text)))}
${section("Method", list(report.method))}
${setUpSection(report)}
${labelerSection(report)}
${exceptionSections(report)}
${galleries && gallerySection(report, galleries)}
<p class="key colophon">Made on ${formatDate(report.reportedAt)} by label-studio-coverage ${report.version}. Dates are in UTC.${!galleries && " Images were left out."}</p>
</main>
</body>
</html>
`.source;
}

function summary(report: Report): Markup {
  const { name, verdict, images, tasks } = report;
  const counts = countVerdicts(report);
  const figure = (count: number, label: Content): Markup =>
    html`<b>${formatNumber(count)}</b> ${label}`;
  const figures = [
    ...VERDICTS.map((each) => figure(counts[each], each)),
    figure(images, images === 1 ? "image" : "images"),
    figure(tasks, tasks === 1 ? "task" : "tasks"),
  ];
  const warnings = report.limits.filter(({ level }) => level === "warning");
  return html`<header>
<p class="kicker">Coverage audit · ${formatDate(report.lastAnswerAt ?? report.createdAt)}</p>
<h1>${name}</h1>
<p class="question">${describeQuestion(report)}</p>
<p class="outcome ${verdict}"><b><span aria-hidden="true">${VERDICT_MARKS[verdict]}</span> ${verdict}</b> <span>${report.summary}</span></p>
${warnings.map(({ text }) => html`<p class="warning">${text}</p>`)}
${list(figures, "figures")}
</header>`;
}
