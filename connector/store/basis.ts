import type { Omission } from "../model/omission.ts";

/** What a listing and the stored answers rest on, beside the dataset's keys. */
export interface Basis {
  /** The audit file's folder, to tell a project that has moved from one that names other images. */
  readonly directory: string;
  /** SHA-256 of each file that the dataset's keys name, by key. */
  readonly files: Readonly<Record<string, string>>;
  /** With boxes: the label files and folders, from `directory`, and what changes with any of them. */
  readonly labels?: { readonly places: readonly string[]; readonly digest: string } | undefined;
  readonly omissions?: readonly Omission[];
  readonly definitions: readonly ValueDefinition[];
  /** Oldest first. */
  readonly redefinitions: readonly Redefinition[];
}

export interface ValueDefinition {
  readonly attribute: string;
  readonly value: string;
  /** Empty for none. */
  readonly description: string;
  readonly isRemoved?: boolean;
}

/** An edit of the audit's values, made after `answers` answers that it bears on. */
export interface Redefinition {
  readonly attribute: string;
  readonly value: string;
  readonly kind: "added" | "removed" | "reworded";
  /** The earlier description of one that is reworded. */
  readonly was?: string;
  readonly answers: number;
  /** The auditor has said that those answers still hold. */
  readonly isAccepted?: boolean;
}
