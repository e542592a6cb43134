import type { EditorTask } from "../../connector/embedded/protocol.ts";
import type { Lsi } from "../lsi.ts";

interface Annotation {
  readonly id: string;
  serializeAnnotation(): unknown[];
  deserializeResults(result: unknown[]): void;
  updateObjects(): void;
  reinitHistory(): void;
}

/** What is used of the store of @heartexlabs/label-studio 1.4.0, which ships no types. */
interface EditorStore {
  readonly annotationStore: {
    readonly selected: Annotation;
    addAnnotation(options: { userGenerate: true }): Annotation;
    selectAnnotation(id: string): void;
  };
  setFlags(flags: { isLoading: boolean }): void;
  resetState(): void;
  assignTask(task: { id: number; data: string }): void;
  assignConfig(config: string): void;
}

declare const LabelStudio: new (root: HTMLElement, options: object) => unknown;
/** The built plugin, inside a function as Label Studio Enterprise would put it. */
declare function runCoveragePlugin(lsi: Lsi): Promise<void>;

/** The Label Studio editor without its own bars and panels, and with the plugin. */
export class Editor {
  readonly #store: EditorStore;
  #checks: (() => boolean)[] = [];

  static start(root: HTMLElement): Promise<Editor> {
    return new Promise((resolve) => {
      new LabelStudio(root, {
        config: "<View/>",
        interfaces: [],
        task: { id: 1, data: {} },
        onStorageInitialized: (store: EditorStore) => resolve(new Editor(store)),
      });
    });
  }

  private constructor(store: EditorStore) {
    this.#store = store;
  }

  async show({ config, prompt, data }: EditorTask, result?: unknown[]): Promise<void> {
    const store = this.#store;
    // This takes the old task off the screen while its model is alive, and draws the new one once.
    store.setFlags({ isLoading: true });
    store.resetState();
    store.assignTask({ id: 1, data: JSON.stringify(data) });
    store.assignConfig(config);
    const annotation = store.annotationStore.addAnnotation({ userGenerate: true });
    store.annotationStore.selectAnnotation(annotation.id);
    if (result) {
      annotation.deserializeResults(result);
      annotation.updateObjects();
      annotation.reinitHistory();
    }
    store.setFlags({ isLoading: false });
    document.querySelector(".coverage-prompt")?.insertAdjacentHTML("afterbegin", prompt);
    this.#checks = [];
    await runCoveragePlugin({ dataObj: data, on: (_event, check) => this.#checks.push(check) });
  }

  /** What is chosen now, complete or not. */
  result(): unknown[] {
    return this.#store.annotationStore.selected.serializeAnnotation();
  }

  /** If not, the plugin says why on screen. */
  maySubmit(): boolean {
    return this.#checks.every((check) => check());
  }
}
