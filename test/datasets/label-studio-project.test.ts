import { describe, expect, it } from "vitest";
import {
  findImageField,
  imageIdOf,
} from "../../connector/datasets/label-studio-project/image-field.ts";
import { ProjectImages } from "../../connector/datasets/label-studio-project/project-images.ts";
import { TaskLabels } from "../../connector/datasets/label-studio-project/task-labels.ts";

describe("the image field", () => {
  it.each([
    ['<Image name="a" value="$photo"/>', { photo: "x", thumb: "/a.png" }, "photo"],
    ["<Image valueList='$pages' name='a'/>", { pages: [] }, "pages"],
    ['<!-- <Image value="$old"/> --><Image\n value="$scan.urls[0]"/>', {}, "scan.urls[0]"],
    ["<View/>", { note: "see a.png", $undefined$: "/data/upload/1/a.png" }, "$undefined$"],
    ["", { id: 1, link: "/data/local-files/?d=faces/a.JPG" }, "link"],
  ])("is found for %s", (config, data, field) => {
    expect(findImageField(undefined, config, [data])).toBe(field);
  });

  it("is not guessed", () => {
    expect(() => findImageField(undefined, "", [{ text: "hello" }])).toThrow("No field");
    expect(() => findImageField("imag", "", [{ image: "/a.png" }])).toThrow('no field "imag"');
  });
});

it.each([
  ["https://studio.example.com/data/upload/3/ab-Zo%C3%AB.png", "task-7/ab-Zoë.png"],
  ["/data/local-files/?d=faces/100%.png", "task-7/faces/100%.png"],
  ["https://me:secret@example.com/a.png?X-Amz-Signature=secret", "task-7/a.png"],
  ["s3://bucket/faces/a.png", "task-7/faces/a.png"],
])("names the image at %s without host or secret", (address, id) => {
  expect(imageIdOf(7, address)).toBe(id);
});

it("audits each image of a task with several, and takes its labels for none", () => {
  const images = new ProjectImages("pages");
  const task = { id: 1, data: { pages: ["s3://one/a.png", "s3://two/a.png"] } };
  images.add(task);
  expect(images.ids).toEqual(["task-1/a.png", "task-1/a.png (2)"]);
  expect(images.soleImageOf(task)).toBeUndefined();
});

describe("an annotation", () => {
  function labelsFrom(value: object, more = {}) {
    const attributes = [
      { name: "age", values: ["child", "adult"] },
      { name: "hat", values: ["hat", "no hat"] },
    ];
    const mapping = { age: { from: "tags" }, hat: { from: "tags" } };
    const labels = new TaskLabels(attributes, { trustLabels: true, mapping });
    const annotations = [{ result: [{ from_name: "tags", value }], ...more }];
    labels.add("image", { annotations, predictions: [] });
    return labels.finish(() => {}).known?.get("image");
  }

  it.each([
    [{ choices: [" Adult ", "hat"] }, { age: "adult", hat: "hat" }],
    [{ choices: ["adult"] }, { age: "adult" }],
    [{ choices: ["adult", "child", "hat"] }, { hat: "hat" }],
    [{ choices: [] }, undefined],
    [{ choices: ["adult"], x: 1, y: 1, width: 5, height: 5 }, undefined],
  ])("of %o gives %o", (value, expected) => {
    expect(labelsFrom(value)).toEqual(expected);
  });

  it("counts where a person confirmed a prediction, and not where a reviewer rejected it", () => {
    const value = { choices: ["child"] };
    expect(labelsFrom(value, { parent_prediction: 4, lead_time: 3 })).toEqual({ age: "child" });
    expect(labelsFrom(value, { last_action: "rejected" })).toBeUndefined();
  });
});
