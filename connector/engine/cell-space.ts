import { UserError } from "../errors.ts";
import { at, getOrCreate, range } from "./collections.ts";
import {
  type AnyQuestion,
  type Attributes,
  type Labels,
  type Pattern,
  type PickQuestion,
  valueIn,
} from "./questions.ts";

/** A set of cells, one bit each. */
export type Cells = bigint;

export const MAX_CELLS = 5000;

export function isWithin(inner: Cells, outer: Cells): boolean {
  return (inner & outer) === inner;
}

export function overlaps(a: Cells, b: Cells): boolean {
  return (a & b) !== 0n;
}

/** A quick test for single cells; shifting a long bigint for each would copy it. */
export function membershipOf(cells: Cells): (cell: number) => boolean {
  const bits = cells.toString(2);
  return (cell) => bits[bits.length - 1 - cell] === "1";
}

/** In rising order. */
export function listCells(cells: Cells): number[] {
  const bits = cells.toString(2);
  const list: number[] = [];
  for (let one = bits.indexOf("1"); one >= 0; one = bits.indexOf("1", one + 1))
    list.push(bits.length - 1 - one);
  return list.reverse();
}

export interface Axis {
  readonly name: string;
  /** The values that the audit asks about. One more slot, the last, holds "anything else". */
  readonly values: readonly string[];
  /** Values of the attribute that no group names. They fall in the last slot. */
  readonly unnamed: readonly string[];
  readonly stride: number;
  readonly slots: readonly Cells[];
}

/** A pattern together with the cells it takes in. */
export interface Region {
  readonly pattern: Pattern;
  readonly cells: Cells;
  readonly cellList: readonly number[];
}

/**
 * Every image lies in exactly one cell: a slot for each attribute. "Anything else" includes
 * having no value, so nothing here assumes that children's counts add up to their parent's.
 */
export class CellSpace {
  readonly axes: readonly Axis[];
  readonly size: number;
  readonly all: Cells;
  readonly #regions = new Map<number, Region>();

  constructor(attributes: Attributes, groups?: readonly Pattern[]) {
    const named = attributes
      .map(({ name, values }) => {
        const isNamed = (value: string): boolean =>
          groups?.some((group) => valueIn(group, name) === value) ?? true;
        return { name, values: values.filter(isNamed), unnamed: values.filter((v) => !isNamed(v)) };
      })
      .filter(({ values }) => values.length > 0);
    this.size = named.reduce((size, { values }) => size * (values.length + 1), 1);
    if (this.size > MAX_CELLS) {
      throw new UserError(
        "too-many-patterns",
        `These attributes combine into ${this.size} patterns; one audit can follow ${MAX_CELLS}.`,
        "Name the groups you care about under `groups`, or split the attributes over several audits.",
      );
    }
    this.all = (1n << BigInt(this.size)) - 1n;
    let stride = this.size;
    this.axes = named.map((axis) => {
      const width = axis.values.length + 1;
      stride /= width;
      const slots = range(width).map((slot) =>
        this.select((cell) => Math.floor(cell / stride) % width === slot),
      );
      return { ...axis, stride, slots };
    });
  }

  slotOf(cell: number, axis: Axis): number {
    return Math.floor(cell / axis.stride) % axis.slots.length;
  }

  /** An image in these cells has at least one of the values that the audit asks about. */
  hasValue(cells: Cells): boolean {
    // The last cell is that of "anything else" for every attribute.
    return cells <= this.all >> 1n;
  }

  cellOf(labels: Labels): number {
    let cell = 0;
    for (const { name, values, stride } of this.axes) {
      const slot = values.indexOf(valueIn(labels, name) as string);
      cell += stride * (slot < 0 ? values.length : slot);
    }
    return cell;
  }

  select(includes: (cell: number) => boolean): Cells {
    let bits = "0b0";
    for (let cell = this.size - 1; cell >= 0; cell--) bits += includes(cell) ? "1" : "0";
    return BigInt(bits);
  }

  /** Patterns are numbered like cells, with the last slot standing for "left open". */
  regionAt(index: number): Region {
    return getOrCreate(this.#regions, index, () => {
      const pattern: Pattern = Object.fromEntries(
        this.axes.flatMap((axis) => {
          const value = axis.values[this.slotOf(index, axis)];
          return value === undefined ? [] : [[axis.name, value]];
        }),
      );
      const cells = this.mayFit([pattern]);
      return { pattern, cells, cellList: listCells(cells) };
    });
  }

  regionOf(pattern: Pattern): Region {
    return this.regionAt(this.cellOf(pattern));
  }

  /** Cells where an image that fits the target may lie, even if the audit has changed since. */
  mayFit(target: readonly Pattern[]): Cells {
    let union = 0n;
    for (const pattern of target) {
      let cells = this.all;
      for (const axis of this.axes) cells &= this.#slotsFor(axis, valueIn(pattern, axis.name));
      union |= cells;
    }
    return union;
  }

  /** Cells whose every image fits the target. */
  mustFit(target: readonly Pattern[]): Cells {
    const isFollowed = ([name, value]: [string, string]): boolean =>
      this.axes.some((axis) => axis.name === name && axis.values.includes(value));
    return this.mayFit(target.filter((pattern) => Object.entries(pattern).every(isFollowed)));
  }

  /** Where a clicked image lies, and which cells an image that was passed over is not in. */
  soughtBy(question: PickQuestion | AnyQuestion): { clicked: Cells; passed: Cells } {
    const may = this.mayFit(question.target);
    const must = this.mustFit(question.target);
    return question.reverse
      ? { clicked: this.all ^ must, passed: this.all ^ may }
      : { clicked: may, passed: must };
  }

  /** Where an image with these labels lies, given the choices its labeler had. */
  labelledAs(labels: Labels, offered?: Attributes): Cells {
    let cells = this.all;
    for (const axis of this.axes) {
      if (!Object.hasOwn(labels, axis.name)) continue;
      const slots = this.#slotsFor(axis, valueIn(labels, axis.name));
      const choices = offered?.find(({ name }) => name === axis.name)?.values;
      if (slots !== this.all) cells &= slots;
      else if (choices || labels[axis.name] === null) {
        axis.values.forEach((value, slot) => {
          if (choices?.includes(value) ?? true) cells &= ~at(axis.slots, slot);
        });
      }
    }
    return cells;
  }

  /** A value that the audit no longer lists may have been renamed, so it rules nothing out. */
  #slotsFor(axis: Axis, value: string | null): Cells {
    if (value === null) return this.all;
    if (axis.unnamed.includes(value)) return at(axis.slots, axis.values.length);
    return axis.slots[axis.values.indexOf(value)] ?? this.all;
  }
}
