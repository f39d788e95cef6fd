// Run it with `scripts/test vscode`. Each step waits for what it expects to see, or fails.
// The tests share one window, because opening it takes longer than any of them.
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
  await code.hover("before:", /violated/i);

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

test("without annotations, a lost update is mended and a lock cycle is drawn", async () => {
  await code.open("Bank.hs");
  await code.seeProblems(2);
  await code.goTo(17, 5);
  await code.quickFix("Do both steps in one transaction");
  await code.seeProblems(1);
  await code.run("Interlock: Show Lock Order");
  await code.webview().locator("g.cycle", { hasText: "ledger" }).waitFor();
});

test("a lens adds a suggested invariant", async () => {
  await code.open("Counter.hs");
  await code.page.locator(".codelens-decoration a", { hasText: "Suggest invariants" }).click();
  await code.pick("count >= 0");
  await code.seeStatus("2 verified");
});

test("a deadlock goes with an edit, which a new server sees too", async () => {
  await code.open("deadlock.mil");
  await code.see(".squiggly-error");
  await code.see(".codelens-decoration", "program violated");
  await code.goTo(5, 1);
  await code.press("Shift+ArrowDown", "Shift+ArrowDown", "Delete");
  await code.seeStatus("1 verified");
  await code.seeNo(".squiggly-error");

  await code.run("Interlock: Restart Server");
  await code.goTo(5, 1);
  await code.page.keyboard.type("r3 := r1; r1 := r2; r2 := r3; fork first[right,left];");
  await code.seeStatus("1 violated");
});

test("a missing server is explained", async () => {
  await code.configure({ "interlock.server.path": "/nowhere/interlock" });
  await code.see(".notification-list-item", "/nowhere/interlock, was not found");
});
