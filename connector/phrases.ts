import { distance } from "fastest-levenshtein";

const LONGEST_QUOTE = 80;
const LONGEST_LIST = 15;

/** Users' text within a message: on one line, and short. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `"${short.replace(/\p{Cc}/gu, (control) => JSON.stringify(control).slice(1, -1))}"`;
}

export function quoteAll(texts: readonly string[]): string {
  const shown = texts.slice(0, LONGEST_LIST).map(quote).join(", ");
  return texts.length > LONGEST_LIST ? `${shown} and ${texts.length - LONGEST_LIST} more` : shown;
}

/** A question that ends in a space, or nothing when no choice comes close. */
export function didYouMean(typed: string, choices: readonly string[]): string {
  const wanted = typed.slice(0, LONGEST_QUOTE).toLowerCase();
  let closest: string | undefined;
  let least = Math.min(4, Math.floor(wanted.length / 2)) + 1;
  for (const choice of choices) {
    const lower = choice.toLowerCase();
    const isPart = wanted.length > 2 && (lower.startsWith(wanted) || lower.endsWith(wanted));
    const edits = Math.min(distance(wanted, lower), isPart ? 1 : Infinity);
    if (edits < least) [closest, least] = [choice, edits];
  }
  return closest === undefined ? "" : `Did you mean ${quote(closest)}? `;
}

/** The known name that differs at most in letter case, or else the name itself. */
export function knownSpelling(name: string, known: readonly string[]): string {
  if (known.includes(name)) return name;
  return known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name;
}
