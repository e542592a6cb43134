import type { DatasetSource } from "../model/audit.ts";
import { kindOf } from "./source-kinds.ts";

/** For reports. A source holds no secrets: the audit file refuses URLs that could. */
export function describeSource(source: DatasetSource): string {
  return kindOf(source).describe(source);
}
