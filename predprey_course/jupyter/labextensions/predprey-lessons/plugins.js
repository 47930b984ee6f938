// What JupyterLab does differently for the course.

import { offerToCatchUp } from "./catching-up.js";
import { keepOutputInView } from "./output-in-view.js";
import { returnToThePlace } from "./place.js";
import { keepSlidersOnShiftEnter } from "./sliders.js";

const STYLE = `
  /* A tall figure shrinks to fit a small screen. */
  .jp-RenderedImage img.pp-figure {
    max-height: max(300px, 100vh - 150px);
    object-fit: contain;
    object-position: left;
  }
  /* An error message wraps between words. */
  .jp-OutputArea .jp-RenderedText pre { word-break: normal; overflow-wrap: anywhere; }
  /* A saved slider cannot come back without its kernel. Its still picture replaces the error. */
  .jp-OutputArea-child:has(+ * + * .pp-still > .pp-caption):not(:has(.pp-live)) { display: none; }
  /* The offer to run the cells above. */
  .pp-catch-up {
    margin: 6px 0 6px calc(var(--jp-cell-prompt-width) + var(--jp-cell-collapser-width));
    padding: 8px 12px;
    border-left: 5px solid var(--jp-brand-color1);
    background: var(--jp-layout-color2);
    color: var(--jp-content-font-color1);
    font: var(--jp-content-font-size1) / 1.5 var(--jp-content-font-family);
  }
  .pp-catch-up p { margin: 0 0 8px; }
`;

// JupyterLab's own renderer ignores the alt text in a PNG's metadata.
function addAltText(registry) {
  const type = "image/png";
  const original = registry.getFactory(type);
  function createRenderer(options) {
    const renderer = original.createRenderer(options);
    const render = renderer.renderModel.bind(renderer);
    renderer.renderModel = async (model) => {
      await render(model);
      const alt = model.metadata[type]?.alt;
      const image = renderer.node.querySelector("img");
      if (alt && image) {
        image.alt = alt;
        image.classList.add("pp-figure");
      }
    };
    return renderer;
  }
  registry.addFactory({ ...original, mimeTypes: [type], createRenderer }, registry.getRank(type));
}

export function makePlugins(notebook, rendermime, statedb) {
  return [
    {
      id: "predprey-lessons:outputs",
      autoStart: true,
      requires: [rendermime.IRenderMimeRegistry],
      activate(_, registry) {
        document.head.appendChild(document.createElement("style")).textContent = STYLE;
        addAltText(registry);
      },
    },
    {
      id: "predprey-lessons:place",
      autoStart: true,
      requires: [notebook.INotebookTracker, statedb.IStateDB],
      activate(app, notebooks, state) {
        returnToThePlace(app, notebooks, state); // not awaited, as it waits for every plugin
      },
    },
    {
      id: "predprey-lessons:running",
      autoStart: true,
      requires: [notebook.INotebookTracker],
      activate(_, notebooks) {
        const waitingCell = offerToCatchUp(notebook.NotebookActions, notebooks);
        keepOutputInView(notebook.NotebookActions, waitingCell);
        keepSlidersOnShiftEnter(notebook.NotebookActions, notebooks);
      },
    },
  ];
}
