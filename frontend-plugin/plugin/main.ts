import type { PluginData } from "../../label-config/plugin-data.ts";
import type { Lsi } from "../lsi.ts";
import { addCursor } from "./cursor.ts";
import { element, place } from "./dom.ts";
import { addGuide } from "./guide.ts";
import { Magnifier } from "./magnifier.ts";
import { markNewQuestion } from "./new-question.ts";
import { Status } from "./status.ts";
import style from "./style.css?inline";
import { TaskView } from "./task-view.ts";

declare const LSI: Lsi;
declare global {
  var coveragePluginRun: AbortController | undefined;
}

interface Mounted {
  readonly view: TaskView;
  readonly status: Status;
  readonly life: AbortController;
}

// Label Studio runs this again for each task, and cleans up nothing but the handlers of `LSI.on`.
globalThis.coveragePluginRun?.abort();
const run = new AbortController();
globalThis.coveragePluginRun = run;

let mounted: Mounted | undefined;

/** The task may be drawn after the script has run, and drawn afresh at any time. */
function follow(): void {
  const root = document.querySelector<HTMLElement>(".coverage-task") ?? undefined;
  if (root !== mounted?.view.root) {
    mounted?.life.abort();
    mounted = root && mount(root);
  }
  mounted?.status.update();
  if (mounted) markNewQuestion(mounted.view, mounted.life.signal);
}

function mount(root: HTMLElement): Mounted | undefined {
  const data = LSI.dataObj.plugin as PluginData | undefined;
  if (!data) return undefined;
  const life = new AbortController();
  const { signal } = life;
  const view = new TaskView(root, data, LSI.dataObj.image);
  place(document.head, element("style", "", style), signal);
  const magnifier = new Magnifier(view, signal);
  addCursor(view, magnifier, signal);
  addGuide(view, magnifier, signal);
  return { view, status: new Status(view, signal), life };
}

const observer = new MutationObserver(follow);
// The editor changes a class whenever a choice does, be it by click, hotkey or undo.
observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["class"] });
run.signal.addEventListener("abort", () => {
  observer.disconnect();
  mounted?.life.abort();
  mounted = undefined;
});
LSI.on("beforeSaveAnnotation", () => mounted?.status.allowsSubmit() ?? true);
follow();
