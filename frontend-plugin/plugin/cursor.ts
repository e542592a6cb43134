import { element, onKey, place } from "./dom.ts";
import type { Magnifier } from "./magnifier.ts";
import type { TaskView } from "./task-view.ts";

/** Arrow keys move a frame from tile to tile, and Space toggles the one in it. */
export function addCursor(view: TaskView, magnifier: Magnifier, signal: AbortSignal): void {
  if (view.kind === "point") return;
  const { columns, rows, tiles } = view.data;
  const frame = element("div", "coverage-cursor");
  frame.hidden = true;
  place(view.find(".coverage-stage"), frame, signal);
  // Tab then leads straight to the buttons.
  for (const input of view.root.querySelectorAll<HTMLElement>(".coverage-tiles input")) {
    input.tabIndex = -1;
  }

  let position = 0;
  const moveTo = (target: number): void => {
    if (target >= 0 && target < tiles) position = target;
    frame.hidden = false;
    frame.style.setProperty("--column", String(position % columns));
    frame.style.setProperty("--row", String(Math.floor(position / columns)));
    magnifier.aimAt(position);
  };
  const steps = new Map([
    ["ArrowLeft", -1],
    ["ArrowRight", 1],
    ["ArrowUp", -columns],
    ["ArrowDown", columns],
  ]);

  onKey((event) => {
    if (!view.picture) return;
    const step = steps.get(event.key);
    if (step !== undefined) {
      // Space is for the tile from now on, not for the button that was last used.
      if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
      const aboveShortRow = step === columns && position < columns * (rows - 1);
      moveTo(
        frame.hidden ? position : Math.min(position + step, aboveShortRow ? tiles - 1 : tiles),
      );
    } else if (event.key === "Home" || event.key === "End") {
      moveTo(event.key === "Home" ? 0 : tiles - 1);
    } else if (event.key === " " && !document.activeElement?.matches("a, button, input")) {
      if (frame.hidden) moveTo(position);
      else if (!event.repeat) view.cells[position]?.click();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }, signal);

  // After a click the keys go on from there.
  view.root.addEventListener(
    "pointerdown",
    ({ clientX, clientY }) => {
      position = view.tileAt(clientX, clientY) ?? position;
      frame.hidden = true;
    },
    { signal },
  );
}
