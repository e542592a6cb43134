import type { Attribute, Audit } from "../connector/audits/audit.ts";
import { escapeHtml } from "./html.ts";

const KINDS = [
  "<b>Click every image that matches.</b> A click puts a blue border on an image, and another takes it off. If no image matches, choose “None of them” (key N).",
  "<b>Is there any image that matches?</b> Answer Yes (key Y) or No (key N).",
  "<b>What does this image show?</b> Choose one answer under each heading, or “Can’t tell”.",
];

const RULES = [
  "Read the question every time: it changes from task to task.",
  "An amber question asks for the images that do <b>NOT</b> match.",
  "An image with nobody in it, or where you can’t tell, does not match.",
  "Look at every image. One that is overlooked can change the result.",
  "Submit with Ctrl+Enter (⌘+Enter on a Mac). If the picture does not load, reload the page or skip the task.",
];

/** The project's instructions, as HTML. They leave out the threshold and groups, which could bias. */
export function buildInstructions({ attributes }: Pick<Audit, "attributes">): string {
  return [
    section("The questions", KINDS),
    section("How to answer", RULES),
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
