import type { PluginData } from "../../label-config/plugin-data.ts";
import { REFUSALS } from "../../label-config/refusals.ts";

/** The task on screen, read through the config's own classes and none of the editor's. */
export class TaskView {
  readonly root: HTMLElement;
  readonly data: PluginData;
  /** It differs from task to task. */
  readonly pictureUrl: unknown;

  constructor(root: HTMLElement, data: PluginData, pictureUrl: unknown) {
    this.pictureUrl = pictureUrl;
    this.root = root;
    this.data = data;
  }

  get kind(): "pick" | "any" | "point" {
    if (this.find(".coverage-tiles")) return "pick";
    return this.find(".coverage-attribute") ? "point" : "any";
  }

  /** Undefined until it has loaded. */
  get picture(): HTMLImageElement | undefined {
    const image = this.find<HTMLImageElement>(".coverage-picture img");
    return image?.complete && image.naturalWidth > 0 ? image : undefined;
  }

  /** In tile order. Only a pick question has any. */
  get cells(): HTMLLabelElement[] {
    return [...this.root.querySelectorAll<HTMLLabelElement>(".coverage-tiles label")];
  }

  get picks(): number {
    return this.root.querySelectorAll(".coverage-tiles :checked").length;
  }

  find<Found extends Element = HTMLElement>(selector: string): Found | null {
    return this.root.querySelector<Found>(selector);
  }

  /** Where a tile is in the window. */
  boxOf(position: number): DOMRect {
    const { x, y, width, height } = this.#gridBox();
    const { columns, rows } = this.data;
    const [across, down] = [width / columns, height / rows];
    const [column, row] = [position % columns, Math.floor(position / columns)];
    return new DOMRect(x + column * across, y + row * down, across, down);
  }

  tileAt(x: number, y: number): number | undefined {
    const box = this.#gridBox();
    const { columns, rows, tiles } = this.data;
    const column = Math.floor(((x - box.x) / box.width) * columns);
    const row = Math.floor(((y - box.y) / box.height) * rows);
    const position = row * columns + column;
    return column >= 0 && column < columns && row >= 0 && position < tiles ? position : undefined;
  }

  /** Why the answer cannot be submitted as it stands. */
  refusal(): string | undefined {
    if (!this.picture) return REFUSALS.noPicture;
    const groups = [...this.root.querySelectorAll(".coverage-buttons")];
    const chosen = groups.every((buttons) => buttons.querySelector(":checked"));
    if (this.picks > 0) return chosen ? REFUSALS.contradiction : undefined;
    return chosen ? undefined : REFUSALS[this.kind];
  }

  #gridBox(): DOMRect {
    return this.find(".coverage-picture")?.getBoundingClientRect() ?? new DOMRect();
  }
}
