// Draws lock orders as a page without scripts: locks down a column, and arrows as arcs beside it.
import type { LockGraph } from "./protocol";

const ROW = 44;
const BOX_HEIGHT = 26;
const CHARACTER_WIDTH = 8;

const STYLE = `
  main { display: flex; flex-wrap: wrap; gap: 0 2em; }
  h2 { font-size: 1.1em; text-align: center; }
  svg { font: 13px var(--vscode-editor-font-family); color: var(--vscode-foreground); }
  rect { fill: var(--vscode-editorWidget-background); stroke: currentColor; }
  text { fill: currentColor; text-anchor: middle; dominant-baseline: central; }
  path { fill: none; stroke: currentColor; stroke-width: 1.5; }
  .cycle { color: var(--vscode-editorError-foreground); }
  svg .cycle path { stroke-width: 2.5; }`;

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The locks so that every arrow points down, but for one that closes a cycle. */
function inOrder({ locks, edges }: LockGraph): number[] {
  const successors = locks.map((): number[] => []);
  edges.forEach(({ before, after }) => successors[before]?.push(after));
  const seen = new Set<number>();
  const finished: number[] = [];
  // Depth first, with a stack of its own, since an order may be a very long chain.
  const pending = [...locks.keys()].map((lock) => ({ lock, isLeaving: false }));
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { lock, isLeaving } = step;
    if (isLeaving) {
      finished.push(lock);
    } else if (!seen.has(lock)) {
      seen.add(lock);
      pending.push({ lock, isLeaving: true });
      successors[lock]?.reverse().forEach((next) => pending.push({ lock: next, isLeaving: false }));
    }
  }
  return finished.reverse();
}

function drawing(graph: LockGraph): string {
  const rows = new Map(inOrder(graph).map((lock, row) => [lock, row]));
  const middle = (lock: number) => ((rows.get(lock) ?? 0) + 0.5) * ROW;
  const bulge = (distance: number) => 20 + 4 * Math.sqrt(Math.abs(distance));
  const left = bulge(graph.locks.length * ROW);
  const width = 24 + CHARACTER_WIDTH * graph.locks.reduce((most, name) => Math.max(most, name.length), 0);
  const entangled = new Set(graph.edges.filter((edge) => edge.onCycle).map((edge) => edge.before));
  const group = (onCycle: boolean, shapes: string) => `<g class="${onCycle ? "cycle" : "plain"}">${shapes}</g>`;

  const boxes = graph.locks.map((name, lock) =>
    group(
      entangled.has(lock),
      `<rect x="${left}" y="${middle(lock) - BOX_HEIGHT / 2}" width="${width}" height="${BOX_HEIGHT}" rx="5"/>
       <text x="${left + width / 2}" y="${middle(lock)}">${escaped(name)}</text>`,
    ),
  );
  const arrows = graph.edges.map(({ before, after, onCycle }) => {
    // Down on the right and up on the left, so that a cycle looks like one.
    const side = middle(before) < middle(after) ? 1 : -1;
    const [from, to] = [middle(before) + 5 * side, middle(after) - 5 * side];
    const x = left + width / 2 + side * (width / 2 + 2);
    const far = x + side * bulge(to - from);
    const head = `m${7 * side} -5L${x} ${to}l${7 * side} 4`;
    return group(onCycle, `<path d="M${x} ${from}C${far} ${from} ${far} ${to} ${x} ${to}${head}"/>`);
  });
  const size = `width="${2 * left + width}" height="${graph.locks.length * ROW}"`;
  return `<section><h2>${escaped(graph.title)}</h2><svg ${size}>${[...boxes, ...arrows].join("")}</svg></section>`;
}

export function lockOrderPage(graphs: LockGraph[]): string {
  const hasCycle = graphs.some((graph) => graph.edges.some((edge) => edge.onCycle));
  const verdict = hasCycle ? `<span class="cycle">The red arrows form a cycle.</span>` : "There is no cycle.";
  // Beside a graph with arrows, one without says nothing.
  const ordered = graphs.filter((graph) => graph.edges.length > 0);
  const drawn = (ordered.length > 0 ? ordered : graphs.filter((graph) => graph.locks.length > 0)).map(drawing);
  const body = `<p>An arrow leads from a lock to one that is taken while it is held. ${verdict}</p>
    <main>${drawn.join("")}</main>`;
  return `<!DOCTYPE html>
    <html lang="en">
    <head>
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <style>${STYLE}</style>
    </head>
    <body>${drawn.length > 0 ? body : "<p>This file takes no locks.</p>"}</body>
    </html>`;
}
