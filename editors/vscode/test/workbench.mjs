// Run it with `scripts/test vscode`. Each step waits for what it expects to see, or fails.
import process from "node:process";
import { after, before, test } from "node:test";
import { Workbench } from "./driver.mjs";

const code = new Workbench();
before(() => code.start([process.env.VSIX]));
after(() => code.stop());

test("a race has a counterexample and a fix, and comes back with typing", async () => {
  await code.open("Tally.hs");
  await code.seeStatus("2 violated");
  await code.goTo(12, 5);
  await code.press("Control+K", "Control+I");
  await code.see(".monaco-hover", "before:");
  await code.see(".monaco-hover", /violated/i);
  await code.press("Escape");

  await code.quickFix("Join the adjacent transactions");
  await code.seeStatus("1 verified");
  await code.seeNo(".squiggly-error");

  await code.goTo(14, 5);
  await code.press("End", "ArrowLeft");
  await code.page.keyboard.type(" * 2");
  await code.see(".squiggly-error");
  await code.run("Interlock: Show Transformed Code");
  await code.see(".view-line", /The\stransaction\son\sline\s12/);
});

test("a deadlock is drawn, goes with an edit, and comes back with typing", async () => {
  await code.open("deadlock.mil");
  await code.see(".squiggly-error");
  await code.seeStatus("1 violated");
  await code.see(".codelens-decoration", "program violated");
  await code.run("Interlock: Show Lock Order");
  const graph = code.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await graph.locator("g.cycle", { hasText: "left" }).waitFor();

  await code.goTo(5, 1);
  await code.press("Shift+ArrowDown", "Shift+ArrowDown", "Delete");
  await code.seeStatus("1 verified");
  await code.seeNo(".squiggly-error");
  await graph.getByText("There is no cycle.").waitFor();

  await code.page.keyboard.type("r3 := r1; r1 := r2; r2 := r3; fork first[right,left];");
  await code.see(".squiggly-error");
  await code.run("Interlock: Restart Server");
  await code.seeStatus("1 violated");
});

test("a missing server is explained", async () => {
  await code.open("deadlock.mil", { settings: { "interlock.server.path": "/nowhere/interlock" } });
  await code.see(".notification-list-item", "/nowhere/interlock, was not found");
});
