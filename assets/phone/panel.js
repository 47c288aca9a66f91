// The text and the buttons over the model. Names and notices are only ever set as text.

/** @import { HandState } from "./hand.js" */

/** How long a notice stays, in milliseconds. A warning stays twice as long. */
const NOTICE_TIME = 3000;

/** The families of tools, in the order of the sheet. */
const FAMILIES = { Faces: "Faces", Plans: "Whole buildings", Openings: "Openings", Interior: "Inside", Presets: "Presets", Shapes: "Shapes", Lines: "Lines" };

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const input = (id) => /** @type {HTMLInputElement} */ (element(id));

/** @param {string} id @param {string} text */
export function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** @param {string} text What stands in the way for now; empty for nothing. */
export function setTrouble(text) {
  setText("trouble", text);
  element("trouble").hidden = !text;
}

let noticeTimer = 0;

/** @param {string} text @param {boolean} isWarning */
export function notify(text, isWarning) {
  const notice = Object.assign(element("notice"), { textContent: text, hidden: false, className: isWarning ? "warning" : "" });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_TIME * (isWarning ? 2 : 1));
}

/** All that is being said, for where the page cannot be seen. */
export const spokenLines = () => ["trouble", "notice", "hint", "mode"].map(element).flatMap((own) => (!own.hidden && own.textContent) || []);

/**
 * Reports when a button goes down and up. A click would come only as the thumb leaves, when the phone has moved.
 * @param {HTMLElement} button @param {(pressed: boolean) => void} report
 */
export function onPress(button, report) {
  let isDown = false;
  /** @param {boolean} down */
  const set = (down) => void (isDown !== down && report((isDown = down)));
  button.onpointerdown = (event) => {
    button.setPointerCapture(event.pointerId);
    set(true);
  };
  button.onpointerup = button.onpointercancel = button.onlostpointercapture = () => set(false);
  button.oncontextmenu = (event) => event.preventDefault();
  // A key or a screen reader clicks with no pointer.
  button.onclick = (event) => event.detail === 0 && !(/** @type {PointerEvent} */ (event).pointerType) && [true, false].forEach(set);
}

/** @type {(label: string, isChosen: boolean, choose: () => void) => HTMLButtonElement} */
function option(label, isChosen, choose) {
  const button = Object.assign(document.createElement("button"), { textContent: label, onclick: choose });
  button.setAttribute("aria-pressed", String(isChosen));
  return button;
}

/** What the lists of tools and choices were last made from. */
let listed = "";

/** @param {HandState} state @param {(choice: {tool?: string, value?: number}) => void} choose */
export function showState({ name, colour, tool, tools, choice, carrying, undo, redo }, choose) {
  document.documentElement.style.setProperty("--own", `rgb(${colour.join(" ")})`);
  setText("who", name);
  setText("tool", `${tools.find(({ id }) => id === tool)?.label ?? tool} ▾`);
  element("carry").setAttribute("aria-pressed", String(carrying));
  element("undo").style.opacity = undo ? "" : "0.55";
  element("redo").style.opacity = redo ? "" : "0.55";
  if (listed === (listed = JSON.stringify([tool, tools, choice]))) return;

  const choices = choice?.names.map((label, value) => option(label, value === choice.value, () => choose({ value })));
  element("choices").replaceChildren(...(choices ?? []));
  const sheet = Object.entries(FAMILIES).flatMap(([family, title]) => [
    Object.assign(document.createElement("h2"), { textContent: title }),
    ...tools
      .filter((own) => own.family === family)
      .map(({ id, label }) =>
        option(label, id === tool, () => {
          element("tools").hidden = true;
          choose({ tool: id });
        }),
      ),
  ]);
  element("tools").replaceChildren(...sheet);
}
