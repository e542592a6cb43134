/** The same for all spellings of a name: in any letter case, Unicode form, or with unseen marks. */
export function personKey(name: string): string {
  return (
    name
      .replace(/[^\S\ufeff]|\u2800/g, " ")
      .replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Default_Ignorable_Code_Point}]/gu, "")
      .normalize("NFKD")
      // There and back, for ß and the Greek and Turkish letters that have two lower cases.
      .toLowerCase()
      .toUpperCase()
      .replaceAll("I\u0307", "I")
      .replace(/[‘’ʼ`]/g, "'")
      .replace(/\p{Pd}/gu, "-")
      .replace(/ +/g, " ")
      .trim()
  );
}

export function isAmong(labeler: string, names: readonly string[]): boolean {
  const key = personKey(labeler);
  return names.some((name) => personKey(name) === key);
}

/** The known spelling of this person's name, or else the name itself. */
export function knownName(name: string, known: readonly string[]): string {
  if (known.includes(name)) return name;
  const key = personKey(name);
  return known.find((other) => personKey(other) === key) ?? name;
}

/** Gives each person one of the spellings among `names`, the same whatever their order. */
export function oneSpelling(names: Iterable<string>): (name: string) => string {
  const distinct = [...new Set(names)].sort();
  const byKey = new Map(distinct.toReversed().map((name) => [personKey(name), name]));
  const chosen = (name: string): string => byKey.get(personKey(name)) ?? name;
  const byName = new Map(distinct.map((name) => [name, chosen(name)]));
  return (name) => byName.get(name) ?? chosen(name);
}

/** A person's name without the differences that nobody can see. */
export function plainName(typed: string): string {
  return (
    typed
      .replace(/[^\S\ufeff]/g, " ")
      // Joiners stay, since some scripts spell with them.
      .replace(/(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}]/gu, "")
      .normalize("NFC")
      .replace(/ +/g, " ")
      .trim()
  );
}
