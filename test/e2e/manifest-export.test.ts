import { expect, it } from "vitest";
import { openIn } from "../datasets/open.ts";
import { solid } from "../imaging/pixels.ts";
import { scratchFolder } from "../support/scratch.ts";
import { tasksOf } from "./support/scripted-labeler.ts";
import { sharedLabelStudio } from "./support/shared-label-studio.ts";

const CONFIG = `<View><Image name="photo" value="$image"/><Choices name="gender" toName="photo">
  <Choice value="Female"/><Choice value="Male"/></Choices></View>`;

it("reads Label Studio's own exports as manifests, and their uploads through it", async () => {
  const labelStudio = sharedLabelStudio();
  const { url, legacyToken } = labelStudio;
  const headers = { authorization: `Token ${legacyToken}` };
  const { id } = await labelStudio.api("POST", "/api/projects/", {
    title: "Exported",
    label_config: CONFIG,
  });
  const pictures = await Promise.all([10, 200].map((red) => solid([red, 0, 0]).png().toBuffer()));
  for (const [index, picture] of pictures.entries()) {
    const body = new FormData();
    body.set("file", new Blob([picture]), `zoë ${index}.png`);
    await fetch(`${url}/api/projects/${id}/import`, { method: "POST", headers, body });
  }
  const [first] = (await tasksOf(labelStudio, id)).sort((a, b) => a.id - b.id);
  await labelStudio.api("POST", `/api/tasks/${first.id}/annotations/`, {
    result: [
      { from_name: "gender", to_name: "photo", type: "choices", value: { choices: ["Male"] } },
    ],
  });

  const env = { LABEL_STUDIO_URL: url, LABEL_STUDIO_API_KEY: legacyToken };
  for (const format of ["JSON", "JSON_MIN", "CSV", "TSV"]) {
    const query = `exportType=${format}&download_all_tasks=true`;
    const reply = await fetch(`${url}/api/projects/${id}/export?${query}`, { headers });
    const folder = scratchFolder({ export: await reply.text() });
    const { images, known, read } = await openIn(folder, { manifest: "export" }, { env });
    expect(await Promise.all(images.map(read)), format).toEqual(pictures);
    expect(known, format).toEqual({ [images[0]]: { gender: "male" } });
  }
});
