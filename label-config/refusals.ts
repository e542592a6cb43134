/** Why a task cannot be submitted as it stands. The config and the plugin use the same words. */
export const REFUSALS = {
  pick: "Click at least one image, or choose “None of them”.",
  contradiction: "You picked images and also “None of them”. Undo one or the other.",
  any: "Choose Yes or No.",
  point: "Choose a value, or “Can’t tell”, under every heading.",
  noPicture: "The picture has not loaded. Reload the page, or skip the task.",
} as const;
