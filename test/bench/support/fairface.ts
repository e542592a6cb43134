import { scenario } from "../../support/populations.ts";
import { dataRows } from "./data.ts";

export const FAIRFACE_CREDIT =
  "FairFace (Karkkainen and Joo, WACV 2021; CC BY 4.0) was labelled by its crowd annotators";

export function fairFace(file = "fairface/labels.csv", extra = {}) {
  const rows = dataRows(file);
  const labels = new Map(
    rows.map(({ image, image_id, age, gender, race }) => [
      image ?? image_id,
      { age, gender, race },
    ]),
  );
  const valuesOf = (name) => [name, [...new Set(rows.map((row) => row[name]))].sort()];
  return scenario(Object.fromEntries(["age", "gender", "race"].map(valuesOf)), labels, extra);
}
