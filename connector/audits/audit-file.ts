import { dirname, parse, resolve } from "node:path";
import type { AccessPolicy } from "../datasets/access.ts";
import { errorAtLine } from "../datasets/file-error.ts";
import { readAsUtf8 } from "../datasets/text-file.ts";
import { UserError } from "../errors.ts";
import type { Audit } from "./audit.ts";
import { Mistake } from "./file/mistake.ts";
import { resolveAudit } from "./file/resolve-audit.ts";
import { AuditSource } from "./file/source.ts";

const MAX_BYTES = 250_000;

/** Reads an audit file in YAML or JSON. A mistake is reported with its line. */
export async function loadAuditFile(path: string): Promise<Audit> {
  const text = (await readAsUtf8(path, "audit file", MAX_BYTES)).toString();
  const source = new AuditSource(text, path);
  try {
    return resolveAudit(source.data, {
      directory: dirname(resolve(path)),
      defaultName: parse(path).name,
      attributeOrder: source.keysOf("attributes"),
    });
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const place = { path, line: source.lineOf(error.path) };
    throw errorAtLine("invalid-audit", place, error.message, error.remedy);
  }
}

/** Checks an audit that is already data. Its paths start from `baseDirectory`. */
export function parseAudit(data: unknown, baseDirectory: string, access?: AccessPolicy): Audit {
  try {
    return resolveAudit(data, {
      directory: resolve(baseDirectory),
      defaultName: "audit",
      attributeOrder: [],
      access,
    });
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    throw new UserError("invalid-audit", `Invalid audit: ${error.message}`, error.remedy);
  }
}
