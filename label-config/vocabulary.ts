/**
 * The names that appear in stored annotations. Changing one makes earlier answers unreadable.
 * None of them depends on the order or number of an audit's attributes and values.
 */

/** What the controls of a grid question point to. */
export const IMAGE = "image";

/** What an attribute's control points to, followed by the control's number. */
export const HEADING_PREFIX = "heading-";

export const CONTROLS = {
  /** Its choices are tile numbers, from "1". */
  tiles: "tiles",
  none: "none",
  any: "any",
  /** One per attribute, followed by a number that carries no meaning. */
  attributePrefix: "attribute-",
} as const;

export const CHOICES = { none: "none", yes: "yes", no: "no" } as const;

export function tileChoice(position: number): string {
  return String(position + 1);
}

/** Names both attribute and value. Null is "can't tell", so no value of a user's can pass for it. */
export function valueChoice(attribute: string, value: string | null): string {
  return JSON.stringify([attribute, value]);
}
