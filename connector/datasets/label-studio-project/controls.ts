import type { ParsedControl } from "../../label-studio/source-project.ts";

/** A control of a labeling config that classifies the whole image. */
export interface Control {
  readonly name: string;
  readonly type: "choices" | "taxonomy";
  readonly toName: string;
  /** What labelers read, by what results hold. Undefined if the choices come with each task. */
  readonly choices: ReadonlyMap<string, string> | undefined;
  /** False if it is attached to something else in the task, such as a caption or another image. */
  readonly isAboutImage: boolean;
}

export function controlsOf(
  config: Readonly<Record<string, ParsedControl>>,
  imageField: string,
): Control[] {
  return Object.entries(config).flatMap(([name, control]) => {
    const type = control.type.toLowerCase();
    if (type !== "choices" && type !== "taxonomy") return [];
    const choices = Object.entries(control.labels_attrs).map(
      ([stored, { value }]) => [stored, value ?? stored] as const,
    );
    return {
      name,
      type,
      toName: control.to_name.join(),
      choices: control.dynamic_labels ? undefined : new Map(choices),
      isAboutImage: control.inputs.some((input) => (input.value ?? input.valueList) === imageField),
    };
  });
}

/** The names of the controls that are about one region each. The server's parsed config does not say. */
export function perRegionControls(labelConfig: string): string[] {
  const tags = labelConfig.replace(/<!--.*?-->/gs, "").match(/<\w+\s(?:"[^"]*"|'[^']*'|[^"'>])*>/g);
  return (tags ?? [])
    .filter((tag) => /\sperRegion\s*=\s*["']true["']/i.test(tag))
    .flatMap((tag) => /\sname\s*=\s*(["'])(.*?)\1/i.exec(tag)?.[2] ?? []);
}
