/** In keyboard order, without Y and N, which labelers press by habit, and the editor's own keys. */
const VALUE_KEYS = "1234567890qwertiopasdfgjklzxcvb";

export const ANSWER_KEYS: readonly string[] = ["y", "n", ...VALUE_KEYS];

/** The middle of a block of ideographs, which have no letter case for the editor to change. */
const UNREACHABLE = 0x6000;

/** The key for a point question's choice, counted across all its attributes, while keys last. */
export function valueHotkey(index: number): string | undefined {
  return VALUE_KEYS[index];
}

/**
 * The editor hands a letter or digit to every choice that has no hotkey, so a stray keystroke would
 * pick a tile. It compares key codes, which end at 255, so these keys can never be pressed.
 */
export function unreachableHotkey(index: number): string {
  return String.fromCharCode(UNREACHABLE + index);
}
