import { UserError } from "../errors.ts";
import {
  type EngineSettings,
  MIN_CONFIDENCE,
  STRATEGIES_WITH_CONFIDENCE,
  STRATEGIES_WITH_SUBJECTS,
  STRATEGY_NAMES,
} from "./settings.ts";

/** The audit file has its own, friendlier checks. These are for programs that use the library. */
export function checkSettings(settings: EngineSettings): void {
  const { attributes, strategy, confidence } = settings;
  for (const name of ["threshold", "gridSize"] as const) {
    if (!Number.isInteger(settings[name]) || settings[name] < 1) {
      refuse(`${name} is ${settings[name]}.`, "Use a whole number of 1 or more.");
    }
  }
  if (!Number.isSafeInteger(settings.seed))
    refuse(`seed is ${settings.seed}.`, "Use a whole number.");
  if (!STRATEGY_NAMES.includes(strategy)) {
    refuse(`There is no strategy "${strategy}".`, `Use one of ${STRATEGY_NAMES.join(", ")}.`);
  }
  for (const pattern of [...(settings.groups ?? []), ...(settings.impossible ?? [])]) {
    for (const [name, value] of Object.entries(pattern)) {
      if (
        attributes.some((attribute) => attribute.name === name && attribute.values.includes(value))
      )
        continue;
      refuse(
        `A pattern names ${name}: ${value}, which the attributes do not list.`,
        "List it, or mend the pattern.",
      );
    }
  }
  if (settings.subjects && !STRATEGIES_WITH_SUBJECTS.includes(strategy)) {
    refuse(
      `Strategy "${strategy}" cannot count subjects, since a yes about a set names no image.`,
      `Use ${STRATEGIES_WITH_SUBJECTS.join(" or ")}.`,
    );
  }
  if (confidence === undefined) return;
  if (!(confidence >= MIN_CONFIDENCE && confidence < 1)) {
    refuse(
      `confidence is ${confidence}.`,
      `Use a number from ${MIN_CONFIDENCE} to below 1, such as 0.95.`,
    );
  }
  if (!STRATEGIES_WITH_CONFIDENCE.includes(strategy)) {
    refuse(
      `Strategy "${strategy}" cannot stop early at a confidence.`,
      `Leave confidence out, or use ${STRATEGIES_WITH_CONFIDENCE.join(" or ")}.`,
    );
  }
}

function refuse(message: string, remedy: string): never {
  throw new UserError("invalid-settings", message, remedy);
}
