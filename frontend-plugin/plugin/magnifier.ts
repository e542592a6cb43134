import { element, onKey, place } from "./dom.ts";
import type { TaskView } from "./task-view.ts";

/** Long enough that it stays shut while the pointer sweeps over a grid. */
const DWELL_MS = 450;
/** It hides other tiles, so it must not stay open over a pointer that was only put down. */
const STAY_MS = 2500;
const SIDE = 400;
const SCENE_WIDTH = 680;
const GAP = 10;
/** A tile that is nearly as large gains nothing, unless it has a scene. */
const LARGEST_TILE = 0.9 * SIDE;
const OFF_KEY = "coverage-magnifier-off";

/** Shows the tile or example under the pointer at a larger size, beside it. M turns it off and on. */
export class Magnifier {
  readonly #view: TaskView;
  readonly #lens = element("div", "coverage-lens");
  #position: number | undefined;
  #timer: number | undefined;

  constructor(view: TaskView, signal: AbortSignal) {
    this.#view = view;
    this.#lens.hidden = true;
    this.#lens.ariaHidden = "true";
    place(document.body, this.#lens, signal);
    signal.addEventListener("abort", () => this.close());
    const grid = view.kind === "point" ? null : view.find(".coverage-stage");
    if (!grid) return;

    const follow = ({ clientX, clientY, pointerType }: PointerEvent): void => {
      const position = pointerType === "touch" ? undefined : view.tileAt(clientX, clientY);
      if (position !== this.#position) this.aimAt(position);
      else if (!this.#lens.hidden) this.#closeSoon();
    };
    grid.addEventListener("pointermove", follow, { signal });
    grid.addEventListener("pointerleave", () => this.aimAt(undefined), { signal });
    // Whoever clicks has decided, and wants to see the other tiles again.
    grid.addEventListener("click", () => this.close(), { signal });
    onKey(({ key }) => {
      if (key === "Escape") this.close();
      if (key.toLowerCase() === "m") this.#toggle();
    }, signal);
  }

  aimAt(position: number | undefined): void {
    this.close();
    this.#position = position;
    if (localStorage.getItem(OFF_KEY)) return;
    this.#timer = window.setTimeout(() => this.#showTile(), DWELL_MS);
  }

  showExample(example: HTMLImageElement): void {
    this.#open(example.getBoundingClientRect(), example.cloneNode());
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#lens.hidden = true;
    this.#lens.replaceChildren();
  }

  #closeSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.close(), STAY_MS);
  }

  #toggle(): void {
    this.close();
    if (localStorage.getItem(OFF_KEY)) {
      localStorage.removeItem(OFF_KEY);
      this.#showTile();
    } else {
      localStorage.setItem(OFF_KEY, "true");
    }
  }

  /** At once from the grid's own pixels, and then from the original, if the connector has it. */
  #showTile(): void {
    const { picture, data } = this.#view;
    const position = this.#position;
    if (!picture || position === undefined) return;
    const box = this.#view.boxes[position];
    if (!box || (box.height > LARGEST_TILE && !data.hasScenes)) return;

    const width = picture.naturalWidth / data.columns;
    const side = picture.naturalHeight / data.rows;
    // A tile's image is the square at its right; its number stands to the left of that.
    const left = ((position % data.columns) + 1) * width - side;
    const top = Math.floor(position / data.columns) * side;
    const crop = Object.assign(element("canvas", ""), { width: side, height: side });
    crop.getContext("2d")?.drawImage(picture, left, top, side, side, 0, 0, side, side);
    this.#open(box, crop, data.hasScenes ? SCENE_WIDTH : SIDE);
    this.#closeSoon();

    if (!data.tileUrl) return;
    const original = element("img", "");
    original.alt = "";
    original.addEventListener("load", () => crop.replaceWith(original));
    original.src = data.tileUrl + (position + 1);
  }

  #open(beside: DOMRect, content: Node, widest = SIDE): void {
    const room = Math.max(beside.left, innerWidth - beside.right) - GAP;
    const width = Math.max(SIDE, Math.min(widest, Math.floor(room)));
    const fitsRight = beside.right + GAP + width <= innerWidth;
    const left = fitsRight ? beside.right + GAP : beside.left - GAP - width;
    // It does not rise over the question.
    const highest = this.#view.find(".coverage-stage")?.getBoundingClientRect().top ?? 0;
    const centred = Math.max(highest, beside.top + (beside.height - SIDE) / 2);
    const level = Math.min(centred, innerHeight - SIDE - GAP);
    // In a narrow window it has room on neither side, and would hide the tile itself.
    const fitsBelow = beside.bottom + GAP + SIDE <= innerHeight;
    const clear = fitsBelow ? beside.bottom + GAP : beside.top - GAP - SIDE;
    const top = left < 0 ? clear : level;
    this.#lens.style.cssText = `left:${Math.max(0, left)}px;top:${Math.max(0, top)}px;width:${width}px;height:${SIDE}px`;
    this.#lens.replaceChildren(content);
    this.#lens.hidden = false;
  }
}
