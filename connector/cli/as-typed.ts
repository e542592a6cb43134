/** In a clone, `npm start --` stands where an installed package has `ls-coverage`. */
export function asTyped(hint: string): string {
  const { npm_lifecycle_event: script, npm_package_name: name } = process.env;
  if (script !== "start" || name !== "label-studio-coverage") return hint;
  return hint.replace(/(?<=^|[\s`"])ls-coverage (?!process|has)/g, "npm start -- ");
}

export function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
