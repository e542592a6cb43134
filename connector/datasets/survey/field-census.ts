import { UserError } from "../../errors.ts";
import type { FieldReader, Where } from "../field-reader.ts";
import { textOf } from "../place/fields.ts";
import { foldLabel } from "../spelling.ts";
import { isBlank, Subjects } from "../subjects.ts";

/** An attribute with more would be no audit that a person reads. */
export const MOST_VALUES = 30;
const LONGEST_VALUE = 40;
const MOST_NAMES = 200;

/** The distinct texts of a field, as long as they could be an attribute's values. */
export class Values {
  #byFold: Map<string, string> | undefined = new Map();
  #uses = 0;

  add(text: string): void {
    // As a label, "none" says something.
    if (!this.#byFold || (isBlank(text) && !/^none$/i.test(text))) return;
    this.#uses++;
    const fold = foldLabel(text);
    if (!this.#byFold.has(fold)) this.#byFold.set(fold, text);
    const isLabel = text.length <= LONGEST_VALUE && !/^[[{]|^-?\d*\.\d*[1-9]|\p{Cc}/u.test(text);
    if (!isLabel || this.#byFold.size > MOST_VALUES) this.#byFold = undefined;
  }

  /** None unless there are several, and they repeat. */
  get labels(): string[] {
    const texts = [...(this.#byFold?.values() ?? [])];
    if (texts.length < 2 || this.#uses < 2 * texts.length) return [];
    return texts.sort(new Intl.Collator("en", { numeric: true }).compare);
  }
}

/** Notes the fields that a source has, and what the wanted ones hold. */
export class FieldCensus implements FieldReader {
  readonly wanted: readonly string[];
  readonly names = new Set<string>();
  /** A task's fields are no labels: those are in its annotations. */
  areOfTasks = false;
  readonly #values: ReadonlyMap<string, Values>;
  readonly #subjects: ReadonlyMap<string, Subjects>;

  constructor(labelFields: readonly string[], subjectFields: readonly string[] = []) {
    this.wanted = [...labelFields, ...subjectFields];
    this.#values = new Map(labelFields.map((name) => [name, new Values()]));
    this.#subjects = new Map(subjectFields.map((name) => [name, new Subjects(name, "dataset")]));
  }

  meet(names: readonly string[], areOfTasks = false): void {
    this.areOfTasks ||= areOfTasks;
    for (const name of names) if (name && this.names.size < MOST_NAMES) this.names.add(name);
    for (const subjects of this.#subjects.values()) subjects.meet(names);
  }

  add(image: string, values: readonly unknown[], where?: Where): void {
    for (const [at, name] of this.wanted.entries()) {
      this.#values.get(name)?.add(textOf(values[at]));
      this.#subjects.get(name)?.add(image, [values[at]], where);
    }
  }

  labelsOf(field: string): string[] {
    return this.#values.get(field)?.labels ?? [];
  }

  /** How many there are, or why the field would be refused. */
  subjectsOf(field: string, images: readonly string[]): number | UserError {
    try {
      const subjects = this.#subjects.get(field) ?? new Subjects(field, "dataset");
      return new Set(subjects.of(images, () => {}).values()).size;
    } catch (error) {
      if (error instanceof UserError) return error;
      throw error;
    }
  }
}
