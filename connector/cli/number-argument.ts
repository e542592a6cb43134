import { InvalidArgumentError } from "commander";
import { formatNumber } from "../format.ts";

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\s*\d+([,_]\d{3})*\s*$/.test(text) ? Number(text.replace(/[,_]/g, "")) : -1;
    if (value >= least && value <= most) return value;
    const [low, high] = [least, most].map((end) => formatNumber(end));
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`);
  };
}

export function numberIn(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = decimal(text);
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

export function amount(text: string): number {
  const value = decimal(text);
  if (value >= 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError("Give a number of 0 or more, such as 0.05.");
}

export function chance(text: string): number {
  const value = text.endsWith("%") ? decimal(text.slice(0, -1)) / 100 : decimal(text);
  if (value >= 0 && value <= 1) return value;
  throw new InvalidArgumentError("Give a chance from 0 to 1, such as 0.1 or 10%.");
}

function decimal(text: string): number {
  return text.trim() === "" ? Number.NaN : Number(text.replace(",", "."));
}
