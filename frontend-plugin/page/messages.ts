export interface Message {
  readonly sign: "busy" | "done" | "paused" | "problem";
  readonly title: string;
  readonly text: string;
}

export const MESSAGES = {
  loading: { sign: "busy", title: "Getting your task", text: "" },
  waiting: {
    sign: "busy",
    title: "Waiting for a task",
    text: "Nothing is ready for you just now. The next question may depend on someone else’s answer, and will appear here by itself. If this lasts, ask the person who runs the audit.",
  },
  paused: {
    sign: "paused",
    title: "The audit is paused",
    text: "Your answers are saved. Leave this page open, and tasks appear as soon as the audit goes on.",
  },
  finished: {
    sign: "done",
    title: "The audit is finished",
    text: "Thank you. Your answers are saved, and you can close this page.",
  },
  closed: {
    sign: "done",
    title: "The audit is finished",
    text: "Thank you. Your answers are saved, and you can close this page. If your last one was wrong, tell the person who runs the audit.",
  },
  dismissed: {
    sign: "paused",
    title: "No more tasks for you",
    text: "This audit has stopped giving you tasks. The person who runs it can say why, and can change that.",
  },
  noPicture: {
    sign: "problem",
    title: "The picture did not load",
    text: "This page keeps trying. If it lasts, skip the task and tell the person who runs the audit.",
  },
  noLink: {
    sign: "problem",
    title: "This link is incomplete",
    text: "Open the whole link that you were given, including the part after “#”.",
  },
} satisfies Record<string, Message>;

export const BANNERS = {
  lost: "Connection lost. Trying again; the audit may also have ended or been stopped.",
  lostWithAnswer: "Connection lost. Your answer is kept, and will be sent as soon as possible.",
  correcting: "This is your last answer. Correct it and press Update.",
};
