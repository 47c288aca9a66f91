// The page put together. It starts in the best mode that the browser has, and says which and why.

import { Hand } from "./hand.js";
import { Link } from "./link.js";
import { AXIS, DEGREE, about, rotate } from "./math.js";
import { Orbit } from "./orbit.js";
import { element, input, notify, onPress, setText, setTrouble, showState, spokenLines } from "./panel.js";
import { Renderer } from "./renderer.js";
import { Tilt } from "./tilt.js";
import { World } from "./world.js";
import { Immersion, supportedMode } from "./xr.js";
/** @import { HandState } from "./hand.js" */
/** @import { Pose } from "./math.js" */

/** Metres of the model to one of the room. */
const SCALES = [1, 2, 5, 10, 20, 50, 100];

/** The buttons that act where the disc is. */
const AIMED = ["A", "B", "One", "Two", "Up", "Down"];

/** How often the disc of a tilted phone is sent, in milliseconds. */
const TILT_INTERVAL = 33;

const NO_WEBXR = "this browser has no WebXR";

const codes = new URLSearchParams(location.hash.slice(1));
const token = codes.get("token") ?? codes.get("view") ?? "";
const canvas = /** @type {HTMLCanvasElement} */ (element("view"));
const gl = canvas.getContext("webgl");
const world = gl && new World(new Renderer(gl));
const [orbit, tilt] = [new Orbit(), new Tilt()];

/** @type {HandState | null} */
let state = null;
/** @type {Immersion | null} */
let immersion = null;
/** @type {XRSessionMode | null} */
let xrMode = null;
let [isModelWhole, isCarrying, linkTrouble, tiltReason] = [true, false, "Connecting to the computer…", NO_WEBXR];

const link = new Link(token, {
  opened() {
    [isModelWhole, linkTrouble] = [true, ""];
    hand?.greet();
  },
  received(message) {
    if (message.type === "model") world?.update(message, isModelWhole);
    else if (message.type === "preview") world?.setPreview(message.mesh);
    else if (message.type === "hand") takeState(message);
    else if (message.type === "error") notify(message.message, true);
    isModelWhole &&= message.type !== "model";
  },
  closed(trouble, isFinal) {
    linkTrouble = token ? trouble : "Scan the code on the computer's screen.";
    if (!isFinal) return;
    setMode("ended");
    void immersion?.session.end();
  },
});
const hand = codes.has("token") ? new Hand(link, token) : null;

const mode = () => document.body.dataset.mode;

/** @param {"start" | "phone" | "headset" | "tilt" | "watch" | "watch-in-room" | "ended"} next */
function setMode(next) {
  if (mode() !== "ended" && mode() !== next) document.body.dataset.mode = next;
}

/** @param {HandState} next */
function takeState(next) {
  if (state && next.notice && next.notice.count !== state.notice?.count) notify(next.notice.text, next.notice.warning);
  if (next.cues.some((cue) => !state?.cues.includes(cue))) {
    navigator.vibrate?.(12);
    immersion?.controllers.buzz();
  }
  state = next;
  hand?.confirm(next.seq);
  showState(next, (choice) => hand?.choose(choice));
  if (world) world.colour = [next.colour[0] / 255, next.colour[1] / 255, next.colour[2] / 255];
  const [x, y] = next.room.x;
  const pose = { position: next.room.origin, rotation: about(AXIS.z, Math.atan2(y, x)) };
  if (immersion && hand?.waiting === 0) immersion.room = { pose, scale: Math.hypot(x, y) };
}

/** @param {number} scale */
function setScale(scale) {
  hand?.setScale(scale);
  if (immersion) immersion.room = { pose: { position: [0, 0, 0], rotation: [0, 0, 0, 1] }, scale };
}

/** @param {string} button @param {boolean} pressed */
function press(button, pressed) {
  const trouble = immersion?.steadiness.trouble;
  if (button === "Origin") {
    if (immersion && pressed) immersion.anchor = null;
  } else if (pressed && trouble && AIMED.includes(button) && !state?.menu) {
    notify("Nothing was done, since tracking is not steady.", true);
  } else if (immersion && !immersion.anchor) {
    if (!pressed || button !== "A") return;
    const scale = immersion.setAnchor();
    if (scale) setScale(scale);
  } else {
    if (button === "B") isCarrying = pressed;
    hand?.button(button, pressed);
  }
}

/** @param {Pose | null} pose */
function move(pose) {
  // What is carried is put down at the last good pose, before a jump can take it along.
  if (!pose && isCarrying) hand?.button("B", (isCarrying = false));
  hand?.move(pose);
}

function modeText() {
  const sensor = tilt.hasSensor ? "Tilt and finger" : "Buttons and finger";
  const texts = {
    phone: "Tracked by the camera",
    headset: "The controller is the disc",
    tilt: `${sensor}, as ${tiltReason}${tilt.hasSensor ? "" : " and no tilt is reported"}`,
  };
  return hand ? (texts[/** @type {keyof typeof texts} */ (mode())] ?? "") : "Watching";
}

function hintText() {
  if (immersion && !immersion.anchor) {
    if (!immersion.isHandheld) return "Hold the controller on the floor or a table, where the model shall stand, and pull the trigger.";
    return immersion.aimsAtSurface
      ? "The model will stand on the mark."
      : "Point at the floor or a table until a mark appears, or hold the phone on it.";
  } else if (!state) {
    return "";
  } else if (state.menu) {
    const { at, entries } = state.menu;
    return `${entries.at(at - 1)} ‹ [ ${entries[at]} ] › ${entries[(at + 1) % entries.length]}`;
  }
  const cues = state.cues.join(", ");
  if (mode() === "headset") return `${element("tool").textContent?.slice(0, -2)}: the trigger ${state.hint}. ${cues}`;
  if (state.undo || state.tool !== "wall") return cues;
  return mode() === "tilt"
    ? "Drag to move the disc. Hold the phone upright for a wall, and tilt it back for a roof."
    : "Hold the phone where a wall should be, with its screen as the outside.";
}

function showText() {
  const isAnchoring = Boolean(immersion && !immersion.anchor);
  document.body.classList.toggle("anchoring", isAnchoring);
  const kept = linkTrouble && mode() !== "ended" && hand?.waiting ? " Your presses are kept." : "";
  setTrouble(linkTrouble + kept || (immersion?.steadiness.trouble ?? ""));
  setText("mode", modeText());
  setText("hint", hintText());
  setText("place", isAnchoring ? "Set the floor here" : "Place");
  setText("scale", `1 : ${Number((immersion?.room.scale ?? 1).toPrecision(3))}`);
  element("tilt").hidden = tilt.hasSensor;
}

async function enterRoom() {
  if (!xrMode || !navigator.xr || !world) return;
  const features = { optionalFeatures: ["local-floor", "hit-test", "dom-overlay"], domOverlay: { root: element("overlay") } };
  const listener = {
    /** @param {Pose | null} pose */
    moved(pose) {
      setMode(!hand ? "watch-in-room" : immersion?.isHandheld ? "phone" : "headset");
      move(pose);
      showText();
    },
    pressed: press,
    text: spokenLines,
    ended() {
      immersion = null;
      move(null);
      setMode(hand ? "start" : "watch");
      element("in-room").hidden = Boolean(hand);
    },
  };
  try {
    immersion = new Immersion(await navigator.xr.requestSession(xrMode, features), world, listener, Boolean(hand));
    await immersion.start();
    element("in-room").hidden = true;
  } catch (error) {
    await immersion?.session.end();
    notify(`The camera could not be started: ${error instanceof Error ? error.message : error}`, true);
    if (hand) await enterTilt("WebXR did not start");
  }
}

/** @param {string} reason */
async function enterTilt(reason) {
  tiltReason = reason;
  setMode("tilt");
  setScale(1);
  move(tilt.pose);
  if (!(await tilt.listen())) notify("The phone's tilt may not be read, so the buttons turn the disc.", true);
}

/** What was last drawn outside WebXR, so that a still picture costs no battery. */
let drawn = "";

function drawFlat() {
  requestAnimationFrame(drawFlat);
  if (immersion) return void (drawn = "");
  showText();
  if (!world) return;
  const disc = mode() === "tilt" ? tilt.pose : null;
  const turn = disc ? tilt.heading - 25 * DEGREE - orbit.heading : 0;
  orbit.heading += Math.abs(turn) < 0.002 ? turn : 0.2 * turn;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * Math.min(devicePixelRatio, 2)));
  const isMoving = orbit.frame(world, disc?.position);
  if (drawn === (drawn = JSON.stringify([width, height, world.version, world.colour, disc, orbit])) && !isMoving) return;

  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  world.renderer.gl.bindFramebuffer(world.renderer.gl.FRAMEBUFFER, null);
  world.renderer.begin({ x: 0, y: 0, width, height }, [0, 0, 0, 0]);
  const transform = orbit.transform(width / height, hand && height > width ? 0.2 : 0);
  world.draw(transform);
  if (disc) world.drawDisc(transform, disc, orbit.span / 30);
}

/** @param {number} right @param {number} down */
function drag(right, down) {
  element("tools").hidden = true;
  if (mode() === "tilt") {
    // The ground is seen aslant, so a finger covers more of it up and down the screen.
    const ahead = (-down * orbit.span) / Math.sin(orbit.elevation);
    tilt.slide(rotate(about(AXIS.z, orbit.heading), [right * orbit.span, ahead, 0]));
  } else {
    orbit.heading -= 3 * right;
    orbit.elevation = Math.min(Math.max(orbit.elevation + 2 * down, 5 * DEGREE), 89 * DEGREE);
  }
}

function wireControls() {
  /** @type {(button: string) => (pressed: boolean) => void} */
  const presser = (button) => (pressed) => {
    if (mode() === "tilt") move(tilt.pose);
    press(button, pressed);
  };
  onPress(element("place"), presser("A"));
  onPress(element("carry"), presser("B"));
  onPress(element("origin"), presser("Origin"));
  for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-press]"))) {
    onPress(button, presser(button.dataset.press ?? ""));
  }
  element("tool").onclick = () => (element("tools").hidden = !state);
  element("scale").onclick = () => setScale(SCALES.find((scale) => scale > (immersion?.room.scale ?? 1) * 1.01) ?? 1);
  element("turn").onclick = () => tilt.turn();
  element("tilt").onclick = () => tilt.tiltFurther();
  const lift = () => setText("metres", `${(tilt.height = input("lift").valueAsNumber).toFixed(1)} m`);
  element("lift").oninput = lift;
  lift();
  element("start").onclick = () => (xrMode ? enterRoom() : enterTilt(NO_WEBXR));
  element("start-tilt").onclick = () => enterTilt("you chose");
  element("in-room").onclick = enterRoom;
  input("name").value = hand?.name ?? "";
  input("name").onchange = () => hand && (hand.name = input("name").value);
  orbit.listen(canvas, drag);
  // Neither the buffers nor a new code survive without a fresh page. The hand and its presses do.
  canvas.addEventListener("webglcontextlost", () => location.reload());
  addEventListener("hashchange", () => location.reload());
}

wireControls();
setMode(hand ? "start" : "watch");
if (!world) notify("This browser has no WebGL, so the model is shown only on the computer.", true);
setInterval(() => mode() === "tilt" && move(tilt.pose), TILT_INTERVAL);
drawFlat();

xrMode = world && (await supportedMode());
setText(
  "explanation",
  xrMode
    ? "The camera follows this phone through the room. Hold it where a wall should be, and tap. In a headset, use a controller."
    : "This browser has no WebXR, so it cannot tell where the phone is. Its tilt and heading turn the disc, and your finger moves it.",
);
element("start").removeAttribute("disabled");
element("start-tilt").hidden = !xrMode;
element("in-room").hidden = !xrMode || Boolean(hand);
