import type { ImageProblem } from "../../audits/audit-view.ts";
import { formatDate, formatNumber, formatPercent } from "../../format.ts";
import { COPY_STATE_WORDS } from "../../model/near-copies.ts";
import { describeCount, isChecked } from "../counts.ts";
import type { Gallery } from "../galleries.ts";
import { describeEffort, describeFailures, labelerRows, shortName } from "../plain-words.ts";
import type { Report } from "../report.ts";
import { attributesIn, INSTRUCTIONS_CAVEAT } from "../report-words.ts";
import { capitalised, countUnits, describeSize, itemsOf } from "../units.ts";
import { badge } from "./findings.ts";
import { type Content, definitions, html, type Markup, section, table } from "./markup.ts";

/** Of overrules, of rulings, and of each kind of problem. The JSON report lists them all. */
const MOST_LISTED = 100;

const PROBLEMS: Readonly<Record<ImageProblem["kind"], { title: string; detail: string }>> = {
  unreachable: { title: "Out of reach, and kept in the upper bounds", detail: "Reason" },
  abandoned: { title: "Could not be shown, and left out by the auditor", detail: "Reason" },
  corrupt: { title: "Corrupt, and left out", detail: "Reason" },
  copy: { title: "Exact copies, left out", detail: "Copy of" },
  changed: { title: "Changed after they were judged", detail: "Effect" },
  removed: { title: "No longer in the dataset", detail: "Effect" },
};

export function setUpSection(report: Report): Markup {
  const { dataset, settings, confidence, lastAnswerAt } = report;
  const { counted: counting, merged } = report.nearCopies;
  const counted =
    report.images === dataset.listed ? "" : `, of ${formatNumber(dataset.listed)} listed`;
  const facts: [string, Content][] = [
    ["Dataset", dataset.source ?? "not named"],
    ["Size", describeSize(report) + counted],
    ["Listing (SHA-256)", html`<code>${dataset.listingSha256}</code>`],
    ["Threshold", countUnits(report.threshold, report)],
    ["Confidence", confidence === null ? "not set" : formatPercent(confidence)],
    ["Strategy", `${report.strategy}, with seed ${settings.seed}`],
    [
      "Near copies",
      counting === "each" ? "each counts" : `count once; ${formatNumber(merged)} merged`,
    ],
    ["Begun", formatDate(report.createdAt)],
    ["Last answer", lastAnswerAt === null ? "none yet" : formatDate(lastAnswerAt)],
  ];
  const valuesOf = ({ values }: Report["settings"]["attributes"][number]): Content =>
    values.map(
      ({ value, description }) =>
        html`<span class="value">${value}${description && html` <i>${description}</i>`}</span> `,
    );
  return section(
    "Dataset and settings",
    definitions(facts),
    table(
      [
        ["Attribute", "Values, as described to labelers"],
        ...settings.attributes.map((attribute) => [attribute.name, valuesOf(attribute)]),
      ],
      "attributes",
    ),
  );
}

export function instructionSection({ instructions }: Report): Content {
  return (
    instructions !== null &&
    section(
      "Instructions to labelers",
      html`<blockquote>${instructions}</blockquote><p class="key">${INSTRUCTIONS_CAVEAT}</p>`,
    )
  );
}

export function labelerSection(report: Report): Markup {
  const { labelers, hours } = report;
  const [header = [], ...rows] = labelerRows(labelers);
  const marked = rows.map(([name, ...cells], index) => [
    [name, labelers[index]?.simulated && html` <span class="badge undecided">simulated</span>`],
    ...cells,
  ]);
  return section(
    "Labelers and effort",
    html`<p>${describeEffort(report, hours)}</p>`,
    rows.length > 0 && [
      table([header, ...marked], "labelers"),
      describeFailures(labelers).map((text) => html`<p>${text}</p>`),
      html`<p class="key">Time is what the editor recorded. It includes breaks, which the total above leaves out. Misses are out of the matches known to be on show. False picks are clicks that other looks refuted. Agreement is the share of compared judgements that were borne out.</p>`,
    ],
  );
}

export function exceptionSections(report: Report): Content {
  const { overrules, rulings, imageProblems } = report;
  const attributes = attributesIn(report);
  const ruled = rulings.map(({ image, pattern, isMember }) => [
    image,
    `${isMember ? "in" : "not in"} ${shortName(pattern, attributes)}`,
  ]);
  const overruled = overrules.map(({ image, values }) => [
    image,
    Object.entries(values)
      .map(([name, value]) => `${name}: ${value ?? "no value"}`)
      .join("; "),
  ]);
  const problems = Object.entries(PROBLEMS).flatMap(([kind, { title, detail }]) => {
    const rows = imageProblems
      .filter((each) => each.kind === kind)
      .map((each) => [each.image, each.detail]);
    if (rows.length === 0) return [];
    return html`<h3>${title}: ${formatNumber(rows.length)}</h3>${imageTable(detail, rows)}`;
  });
  const copies = report.nearCopies.clusters.flatMap(({ image, copies }) =>
    copies.map((copy) => [copy.image, `Like ${image}. ${COPY_STATE_WORDS[copy.state]}.`]),
  );
  return [
    ruled.length > 0 && section("Ruled on in review", imageTable("Ruling", ruled)),
    overruled.length > 0 && section("Overruled by an auditor", imageTable("Labels set", overruled)),
    copies.length > 0 && section("Near copies", imageTable("Finding", copies)),
    problems.length > 0 && section("Images with problems", problems),
  ];
}

function imageTable(detail: string, rows: readonly string[][]): Content {
  const more = rows.length - MOST_LISTED;
  return [
    table([["Image", detail], ...rows.slice(0, MOST_LISTED)], "files"),
    more > 0 &&
      html`<p class="key">And ${formatNumber(more)} more, which the JSON report lists.</p>`,
  ];
}

export function gallerySection(report: Report, galleries: readonly Gallery[]): Content {
  const attributes = attributesIn(report);
  const figure = ({ group, members, images }: Gallery): Markup => {
    const tiles = images.map(({ id, jpeg }) =>
      jpeg
        ? html`<img src="data:image/jpeg;base64,${jpeg.toString("base64")}" alt="${id}" title="${id}">`
        : html`<span title="${id}">not available</span>`,
    );
    const sample = images.length < members && `; ${images.length} shown`;
    return html`<figure><figcaption><b>${shortName(group.pattern, attributes)}</b> ${badge(group.verdict)} <span>${describeCount(group, report)}${sample}</span></figcaption><div class="tiles">${tiles}</div></figure>\n`;
  };
  return (
    galleries.some(({ images }) => images.some(({ jpeg }) => jpeg)) &&
    section(
      `${capitalised(itemsOf(report))} behind the counts`,
      html`<p class="lead">${capitalised(itemsOf(report))} that count for a group, ${report.unit === "subject" && "one for each subject, "}in the audit's random order and as their files are now. The gaps come first.${isChecked(report) && " There can be more of them than were found, since that number leaves out likely look-alikes."}</p>`,
      galleries.map(figure),
    )
  );
}
