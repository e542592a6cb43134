import type { Attribute, Audit } from "../connector/model/audit.ts";
import { escapeHtml, paragraphsHtml } from "./html.ts";

const KINDS = [
  "<b>Click every image that matches.</b> A click puts a blue border and a tick on an image, and another takes them off. If no image matches, choose “None of them” (key N).",
  "<b>Click the exceptions.</b> The opposite, on a dark, striped banner: leave the images that match, and click those that do <b>NOT</b>. They get a red border and a cross. If all match, choose “No exceptions” (key N).",
  "<b>Is there any image that matches, or any exception?</b> Answer Yes (key Y) or No (key N).",
  "<b>What does this image show?</b> Choose one answer under each heading, or “Can’t tell”.",
];

const SUBJECT_RULES = {
  image:
    "If an image shows several subjects of the kind that the questions describe, judge only the largest, and of equals the one nearest the centre. Keep to that one in every question, even if another would match.",
  box: "Each image has a white frame. Judge only the subject that the frame fits: the one that reaches all four of its sides, even if another is in front. A picture in two parts shows one subject twice, enlarged and in its scene.",
};

const rules = (subject: string): string[] => [
  "A grid’s question has a colour and a shape. When they change, so has the question: read it again.",
  "An image does not match if you can’t tell, or if the question does not apply to it. So it is an exception.",
  subject,
  "Look at every image. One that is overlooked can change the result.",
  "Submit with Ctrl+Enter (⌘+Enter on a Mac). If the picture does not load, reload the page or skip the task.",
];

/** The project's instructions, as HTML. They leave out the threshold and groups, which could bias. */
export function buildInstructions({
  attributes,
  instructions,
  dataset,
}: Pick<Audit, "attributes" | "instructions"> & Partial<Pick<Audit, "dataset">>): string {
  const subject = SUBJECT_RULES[dataset && "boxes" in dataset && dataset.boxes ? "box" : "image"];
  const precedence = instructions ? ", unless this audit’s instructions say otherwise" : "";
  return [
    ...(instructions ? [`<h3>This audit’s instructions</h3>${paragraphsHtml(instructions)}`] : []),
    section("The questions", KINDS),
    section(`How to answer${precedence}`, rules(subject)),
    ...attributes.map(attributeSection),
  ].join("<br>");
}

function attributeSection({ name, values }: Attribute): string {
  const items = values.map(
    ({ value, description }) =>
      `<b>${escapeHtml(value)}</b>${description ? `: ${escapeHtml(description)}` : ""}`,
  );
  return section(`Values of ${escapeHtml(name)}`, items);
}

/** Label Studio drops inline styles, and shows lists without bullets and headings without space. */
function section(heading: string, items: readonly string[]): string {
  return `<h3>${heading}</h3>${items.map((item) => `<p>• ${item}</p>`).join("")}`;
}
