import type { VNode } from "preact";
import { CREATE_LINK } from "../route.ts";

const STEPS = [
  ["Say what matters", "Name the images, attributes such as age, and how many each group needs."],
  ["Label a few grids", "Labelers click the matches among many images at once. Most get no label."],
  ["Get the verdict", "See which groups fall short and what to collect, with a report to hand on."],
] as const;

export function Welcome(): VNode {
  return (
    <div class="welcome">
      <h1>Does your dataset have enough images of every group?</h1>
      <p>An audit finds out, without labeling every image.</p>
      <ol>
        {STEPS.map(([title, text]) => (
          <li key={title} class="card">
            <h2>{title}</h2>
            <p>{text}</p>
          </li>
        ))}
      </ol>
      <a class="button primary" href={CREATE_LINK}>
        Create an audit
      </a>
      <p class="hint">
        No dataset at hand? Run <code>ls-coverage demo</code>.
      </p>
    </div>
  );
}
