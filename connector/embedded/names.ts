import { UserError } from "../errors.ts";
import { personKey, plainName } from "../model/labeler-names.ts";

export const SIMULATED_PREFIX = "simulated-";
const LONGEST_NAME = 60;

/** The name that someone joins under, or a refusal. */
export function tidyName(typed: string): string {
  const name = plainName(typed);
  if (!/[\p{L}\p{N}\p{S}]/u.test(personKey(name)) || name.length > LONGEST_NAME) {
    throw new UserError(
      "bad-name",
      `A name takes 1 to ${LONGEST_NAME} characters.`,
      "Type the name that the person who runs the audit knows you by.",
    );
  }
  if (personKey(name).startsWith(personKey(SIMULATED_PREFIX))) {
    throw new UserError(
      "bad-name",
      `Names that start with “${SIMULATED_PREFIX}” are kept for simulated labelers.`,
      "Type another name.",
    );
  }
  return name;
}
