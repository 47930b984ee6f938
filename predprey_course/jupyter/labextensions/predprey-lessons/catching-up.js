// When a cell lacks a name that an earlier cell defines, say so, and offer to run what is needed.
// The choice of cells is made in the kernel, by catching_up.py, which can read Python.

import { usesTheCourse } from "./lessons.js";

const PLANNER = `__import__("importlib").import_module("predprey_course.jupyter.catching_up")`;

function removeOffers(node) {
  node.querySelectorAll(".pp-catch-up").forEach((offer) => offer.remove());
}

function wasInterrupted(cell) {
  return cell.model.outputs.toJSON().some((output) => output.ename === "KeyboardInterrupt");
}

// The missing name and the cells to run, or null if running earlier cells would not help.
async function planFor(panel, failed) {
  const code = panel.content.widgets.filter((cell) => cell.model.type === "code");
  const cells = code.slice(0, code.indexOf(failed) + 1);
  const sources = cells.map(({ model }) => ({ id: model.id, source: model.sharedModel.getSource() }));
  const quoted = JSON.stringify(JSON.stringify(sources)); // also a Python string, so nothing in it runs
  const request = { code: "", silent: true, user_expressions: { plan: `${PLANNER}.offer(${quoted})` } };
  const ask = () => panel.sessionContext.session?.kernel?.requestExecute(request).done;
  let reply = await ask();
  if (reply?.content.status === "aborted") reply = await ask(); // dropped along with the failed cell
  const plan = reply?.content.user_expressions?.plan?.data?.["application/json"];
  return plan?.name ? { name: plan.name, cells: plan.places.map((place) => cells[place]) } : null;
}

function offerBox(name) {
  const box = document.createElement("div");
  box.className = "pp-catch-up";
  box.setAttribute("role", "status");
  const words = box.appendChild(document.createElement("p"));
  const code = document.createElement("code");
  code.textContent = name;
  words.append(
    "Python does not know ",
    code,
    " yet, because it comes from an earlier cell. Python forgets everything when the course is ",
    "closed or restarted, even though the old results are still on the page. ",
    "The button changes nothing that you have typed.",
  );
  const button = box.appendChild(document.createElement("button"));
  button.className = "jp-mod-styled jp-mod-accept";
  button.textContent = "Run what is needed above, then this cell";
  return { box, button };
}

// Returns a function that gives the cell which is waiting for those above it, if any is.
export function offerToCatchUp(NotebookActions, notebooks) {
  let waiting = null; // the failed cell, while those above it are being run

  // One cell at a time, so that an error in a learner's own cell does not stop the rest.
  async function catchUp(panel, failed, cells, button) {
    const run = (cell) => NotebookActions.runCells(panel.content, [cell], panel.sessionContext);
    button.disabled = true;
    waiting = failed;
    try {
      for (const [done, cell] of cells.entries()) {
        button.textContent = `Running cell ${done + 1} of ${cells.length}…`;
        if (!cell.isDisposed) await run(cell);
        if (!cell.isDisposed && wasInterrupted(cell)) return;
      }
    } finally {
      waiting = null;
      removeOffers(panel.content.node);
    }
    if (failed.isDisposed) return;
    panel.content.activeCellIndex = panel.content.widgets.indexOf(failed);
    await run(failed);
    failed.node.focus({ preventScroll: true });
  }

  NotebookActions.executionScheduled.connect((_, { cell }) => removeOffers(cell.node));
  NotebookActions.executed.connect(async (_, { notebook, cell, error }) => {
    if (waiting || error?.errorName !== "NameError" || !usesTheCourse(notebook)) return;
    const panel = notebooks.find((candidate) => candidate.content === notebook);
    const plan = panel && (await planFor(panel, cell));
    if (!plan || cell.isDisposed) return;
    const { box, button } = offerBox(plan.name);
    button.addEventListener("click", () => catchUp(panel, cell, plan.cells, button));
    removeOffers(notebook.node);
    cell.node.appendChild(box);
  });

  return () => waiting;
}
