import { messageOf, type UserError } from "../../errors.ts";
import { errorAtLine } from "../file-error.ts";

export interface JsonItem {
  readonly value: unknown;
  readonly line: number;
  /** Whether it stands at the top of the file, and not in a list. */
  readonly isAlone: boolean;
}

const [NEWLINE, RETURN, QUOTE, BACKSLASH, SLASH, COMMA, HASH, BACKTICK] =
  Buffer.from('\n\r"\\/,#`');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from("[]{}");
const NO_BREAK_SPACE = 0xc2a0;

/** A string, which stays as it is, or else what Python or a person adds to JSON. */
const LOOSE = /"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\/|\u00a0|NaN|-?Infinity|,(?=\s*[\]}])/g;

export function isJson(text: Buffer, path: string): boolean {
  const start = text.toString("utf8", 0, 4096).replace(/^(\s*(\/\/|#|```).*)*/, "");
  if (/^\s*(\[\s*([{"\]]|$)|\{\s*")/.test(start)) return true;
  return /\.(json|jsonl|ndjson)$/i.test(path) && /^\s*[[{]/m.test(start);
}

/**
 * The entries of a JSON list, or the values of JSON Lines. They are cut out and parsed one by one,
 * since an export parsed whole takes many times its size, and a mistake in it would have no line.
 * No library does both leniently: `@streamparser/json` refuses comments, trailing commas and NaN,
 * and `jsonc-parser` needs the file as one string, and refuses NaN and JSON Lines.
 */
export class JsonItems {
  readonly #text: Buffer;
  readonly #path: string;
  #at = 0;
  #line = 1;

  constructor(text: Buffer, path: string) {
    this.#text = text;
    this.#path = path;
  }

  *[Symbol.iterator](): Generator<JsonItem> {
    let isInList = false;
    for (let byte = this.#skipGap(); byte !== undefined; byte = this.#skipGap()) {
      if (byte === (isInList ? CLOSE_LIST : OPEN_LIST)) {
        isInList = !isInList;
        this.#at++;
        continue;
      }
      const line = this.#line;
      yield { value: this.#parse(this.#cut(), line), line, isAlone: !isInList };
    }
    if (isInList) throw this.#cutOff(this.#line, "the file ends within its list");
  }

  /** Passes over spaces, commas, comments and Markdown fences, and gives the next byte. */
  #skipGap(): number | undefined {
    for (;;) {
      const byte = this.#text[this.#at];
      if (byte === undefined) return undefined;
      if (byte <= 0x20 || byte === COMMA) this.#step();
      else if (byte === HASH || byte === BACKTICK || this.#isAtComment()) this.#skipLine();
      else if ((byte << 8) + (this.#text[this.#at + 1] ?? 0) === NO_BREAK_SPACE) this.#at += 2;
      else return byte;
    }
  }

  #cut(): string {
    const [start, line] = [this.#at, this.#line];
    const first = this.#text[start];
    if (first !== QUOTE && first !== OPEN_OBJECT && first !== OPEN_LIST) {
      const rest = this.#text.toString("utf8", start, start + 80);
      const word = /^.[^,\]\r\n]*/.exec(rest)?.[0] ?? rest;
      this.#at += Buffer.byteLength(word);
      return word;
    }
    let depth = 0;
    do {
      const byte = this.#text[this.#at];
      if (byte === undefined) throw this.#cutOff(line, "the entry that starts here is not closed");
      if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
      else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) depth--;
      if (byte === QUOTE) this.#skipString();
      else if (this.#isAtComment()) this.#skipLine();
      else this.#step();
    } while (depth > 0);
    return this.#text.toString("utf8", start, this.#at);
  }

  #skipString(): void {
    const text = this.#text;
    let at = this.#at + 1;
    for (; text[at] !== QUOTE; at += text[at] === BACKSLASH ? 2 : 1) {
      if (at >= text.length || text[at] === NEWLINE) {
        throw this.#cutOff(this.#line, "a double quote is not closed");
      }
    }
    this.#at = at + 1;
  }

  #isAtComment(): boolean {
    return this.#text[this.#at] === SLASH && this.#text[this.#at + 1] === SLASH;
  }

  #skipLine(): void {
    for (const line = this.#line; this.#line === line && this.#at < this.#text.length; )
      this.#step();
  }

  #step(): void {
    const byte = this.#text[this.#at++];
    if (byte === NEWLINE || (byte === RETURN && this.#text[this.#at] !== NEWLINE)) this.#line++;
  }

  #parse(entry: string, line: number): unknown {
    try {
      return JSON.parse(entry);
    } catch {
      // Read again below, more leniently.
    }
    try {
      return JSON.parse(tidyJson(entry));
    } catch (error) {
      // The parser's message may quote the text, and so a signed URL.
      const cause = messageOf(error).replace(/(,? (\.\.\.)?".*| in JSON at .*)/s, "");
      throw errorAtLine(
        "invalid-manifest",
        { path: this.#path, line },
        `the entry that starts here is not valid JSON (${cause}).`,
        'Use straight double quotes and commas between values. Write a backslash as \\\\ or use "/".',
      );
    }
  }

  #cutOff(line: number, problem: string): UserError {
    return errorAtLine(
      "invalid-manifest",
      { path: this.#path, line },
      `${problem}.`,
      "If the file was cut off, export or copy it again. Otherwise close what is open.",
    );
  }
}

/** A comma is seen to be trailing only once the comment after it is gone, so this runs twice. */
export function tidyJson(entry: string): string {
  return tidy(tidy(entry));
}

function tidy(entry: string): string {
  return entry.replace(LOOSE, (part) =>
    part[0] === '"' ? part : /^(NaN|-?Infinity)$/.test(part) ? "null" : " ",
  );
}
