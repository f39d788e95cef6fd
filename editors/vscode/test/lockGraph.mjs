// The page of the lock order, as a browser reads it. Run it with `scripts/test vscode`.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { transformSync } from "esbuild";
import { chromium } from "playwright-core";
import { OFFLINE } from "./driver.mjs";

const source = readFileSync(`${import.meta.dirname}/../src/lockGraph.ts`, "utf8");
const { code } = transformSync(source, { loader: "ts" });
const { lockOrderPage } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

function chain(title, locks) {
  return { title, locks, edges: locks.slice(1).map((_, at) => ({ before: at, after: at + 1, onCycle: false })) };
}

test("the user's names stay text", async (context) => {
  const locks = ["<script>document.title = 1</script>", `"'><b id='`, "a &amp; b & c", "</text></svg><i>", "<!--"];
  const title = locks.join(" ");
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: OFFLINE });
  context.after(() => browser.close());
  const page = await browser.newPage();
  await page.setContent(lockOrderPage([chain(title, locks)]));

  assert.deepEqual(await page.locator("svg text").allTextContents(), locks);
  assert.deepEqual(await page.locator("h2").allTextContents(), [title]);
  assert.equal(await page.locator("script, b, i").count(), 0);
});

test("a long chain is drawn from the top down", () => {
  const locks = Array.from({ length: 50_000 }, (_, at) => `lock${at}`);
  const boxes = lockOrderPage([chain("main", locks)]).matchAll(/<text x="[^"]*" y="([^"]*)"/g);
  const heights = Array.from(boxes, ([, height]) => Number(height));
  assert.equal(heights.length, locks.length);
  assert.ok(heights.every((height, at) => at === 0 || height > heights[at - 1]));
});
