// What the other files need to know about notebooks and learners.

export const LEARNER_ACTS = ["keydown", "pointerdown", "wheel"];

export function usesTheCourse(notebook) {
  return notebook.widgets.some(
    ({ model }) => model.type === "code" && model.sharedModel.getSource().includes("predprey_helpers"),
  );
}
