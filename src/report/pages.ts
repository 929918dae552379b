// The entry of the renderer, which is a bundle of its own, since it holds D3.
export { runPage } from "./run-page.js";
export { studyPage } from "./study/page.js";
