import { z } from "zod";
import { BOX_FRAMES } from "../model/boxes.ts";
import { filePath, oneOf, section, singleLine, wholeNumber } from "./fields.ts";

function oneOrSeveral(item: z.ZodType<string>, error: string): z.ZodType<string[]> {
  return z.preprocess(
    (value) => (typeof value === "object" ? value : [value]),
    z.array(item, { error }).min(1, { error }),
  );
}

const keys = section(
  {
    from: oneOrSeveral(filePath, "a path, or a list of paths")
      .nullish()
      .describe(
        "A YOLO data.yaml, a COCO file, a Label Studio export, or a folder or archive of label files. Default: those in the dataset.",
      ),
    classes: oneOrSeveral(singleLine("the name of a class"), "a list of classes, such as [person]")
      .nullish()
      .describe("The classes whose boxes are audited. Default: all."),
    minSize: wholeNumber(0)
      .nullish()
      .describe("Leave out boxes whose longer side has fewer pixels. Default: none is left out."),
    frame: oneOf(BOX_FRAMES)
      .nullish()
      .describe("Whether boxes were drawn after or before EXIF rotation. Default: detected."),
    inherit: oneOrSeveral(singleLine("an attribute"), "a list of attributes, such as [weather]")
      .nullish()
      .describe("The attributes for which an image's own labels hold for each of its boxes."),
  },
  "where the boxes are, such as { from: data.yaml, classes: [person] }",
);

export const boxesSchema = z.preprocess((value) => {
  if (typeof value === "boolean") return value ? {} : null;
  if (typeof value !== "string") return value;
  return /^(true|yes)$/i.test(value) ? {} : /^(false|no)$/i.test(value) ? null : { from: value };
}, keys.nullable());

export type BoxesInput = z.output<typeof keys>;
