import sharp from "sharp";
import { parseAudit } from "../../connector/audit-file/audit-file.ts";
import { loadEngineSettings } from "../../connector/audits/engine-settings.ts";
import { createRandom } from "../../connector/engine/random.ts";
import { Inquiry } from "../../connector/quality/inquiry.ts";
import { honestTeam, work } from "../../connector/simulation/simulate.ts";
import { population } from "../support/populations.ts";

export const AWKWARD_NAMES = ['<b>A & "B"</b>', "$image", "=1+1", "女性"];

const picture = () =>
  sharp({ create: { width: 8, height: 8, channels: 3, background: "teal" } })
    .png()
    .toBuffer();

/** An audit worked through by simulated labelers. `names` makes them pass for people. */
export async function simulatedView(document, labels, options = {}) {
  const { names, budget, problems = [], read = picture, known, subjects, ...fallibility } = options;
  const audit = parseAudit(
    { name: "faces", dataset: { folder: "./images" }, ...document },
    "/audits/home",
  );
  const dataset = { images: [...labels.keys()], known, subjects };
  const settings = await loadEngineSettings(audit, dataset, () => {});
  const inquiry = new Inquiry(settings, audit.quality);
  const team = honestTeam(settings, (image) => labels.get(image), {
    labelers: names?.length,
    ...fallibility,
  });
  const named = [...team].map(([name, labeler], index) => [names?.[index] ?? name, labeler]);
  work(inquiry, new Map(named), createRandom(1, "turns"), budget);
  return {
    id: "1",
    audit,
    dataset,
    read,
    inquiry,
    createdAt: "2026-03-01T09:00:00.000Z",
    lastAnswerAt: "2026-03-02T17:30:00.000Z",
    result: () => inquiry.result(),
    facts: () => inquiry.facts(),
    membersOf: (pattern) => inquiry.membersOf(pattern),
    learnedLabels: () => inquiry.learnedLabels(),
    nearCopyFindings: () => ({ counted: "once", merged: 0, clusters: [] }),
    imageProblems: () => problems,
  };
}

/** At a threshold of 10, the gaps are seniors (7) and female children (4). */
export const PEOPLE = population([
  [{ age: "child", gender: "female" }, 4],
  [{ age: "child", gender: "male" }, 40],
  [{ age: "adult", gender: "female" }, 70],
  [{ age: "adult", gender: "male" }, 79],
  [{ age: "senior", gender: "female" }, 1],
  [{ age: "senior", gender: "male" }, 6],
]);

export function peopleView(changes = {}, options = {}) {
  const attributes = { age: ["child", "adult", "senior"], gender: ["female", "male"] };
  return simulatedView(
    { attributes, threshold: 10, gridSize: 20, quality: "none", ...changes },
    PEOPLE,
    options,
  );
}

/** Finished, and undecided at a threshold of 10: 6 plain members, and 14 that half the people see. */
export function disputedView(value = "senior", options = {}) {
  const [member, other] = [{ age: value }, { age: "adult" }];
  const labels = population([
    [member, 6],
    [{}, 14],
    [other, 180],
  ]);
  const votes = (image) =>
    (labels.get(image).age ? [labels.get(image)] : [member, other]).map((labels) => ({
      labels,
      count: 1,
    }));
  const document = { attributes: { age: ["adult", value] }, threshold: 10, gridSize: 20 };
  return simulatedView(document, labels, { names: ["ana", "bo", "cy"], votes, ...options });
}

/** Each name is an attribute, a value, a description, a labeler and a file name. */
export async function awkwardView(names = AWKWARD_NAMES) {
  const [first, second] = names;
  const labels = new Map(
    names.flatMap((name, index) =>
      Array.from({ length: 2 + 3 * index }, (_, copy) => [
        `${name}${copy}.png`,
        { [first]: name, [second]: names[copy % 2] },
      ]),
    ),
  );
  const attributes = {
    [first]: names.map((value) => ({ value, description: value })),
    [second]: [first, second],
  };
  const problems = names.map((name) => ({ image: name, kind: "corrupt", detail: name }));
  const view = await simulatedView({ name: first, attributes, threshold: 6, gridSize: 4 }, labels, {
    names,
    problems,
  });
  view.inquiry.overrule(`${first}0.png`, { [first]: first });
  view.inquiry.setStanding(`${first} again`, "excluded");
  return view;
}
