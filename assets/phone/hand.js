// This phone's hand. Each press is numbered and kept until the modeller confirms it, so none is lost or doubled.

/** @import { Link } from "./link.js" */
/** @import { Pose } from "./math.js" */

/** @typedef {{seq: number, pose: Pose | null, message: object}} Entry */

/**
 * What the modeller says of the hand. `docs/socket.md` describes it.
 * @typedef {object} HandState
 * @property {string} name
 * @property {[number, number, number]} colour
 * @property {number} seq
 * @property {string} tool
 * @property {{id: string, label: string, family: string}[]} tools
 * @property {string} hint
 * @property {{value: number, names: string[]} | null} choice
 * @property {{origin: [number, number, number], x: [number, number, number]}} room
 * @property {string[]} cues
 * @property {boolean} carrying
 * @property {{at: number, entries: string[]} | null} menu
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {{text: string, warning: boolean, count: number} | null} notice
 */

/**
 * A value that outlasts the page, where the browser allows that.
 * @template T
 */
class Kept {
  /** @param {"localStorage" | "sessionStorage"} store @param {string} key @param {T} first */
  constructor(store, key, first) {
    this.store = store;
    this.key = key;
    this.last = first;
  }

  /** @returns {T} */
  get value() {
    try {
      return JSON.parse(window[this.store].getItem(this.key) ?? "null") ?? this.last;
    } catch {
      return this.last;
    }
  }

  set value(value) {
    this.last = value;
    try {
      window[this.store].setItem(this.key, JSON.stringify(value));
    } catch {
      // Then it lasts as long as the page.
    }
  }
}

export class Hand {
  /** @type {Pose | null} */
  #pose = null;
  #link;
  #id;
  #name;
  /** All tabs count together, since they are one hand. */
  #seq = new Kept("localStorage", "seq", 0);
  /** @type {Kept<Entry[]>} */
  #unconfirmed;

  /** @param {Link} link @param {string} token */
  constructor(link, token) {
    const random = [...crypto.getRandomValues(new Uint8Array(8))].map((byte) => byte.toString(16).padStart(2, "0"));
    const id = new Kept("localStorage", "hand", `phone-${random.join("")}`);
    this.#id = id.value;
    id.value = this.#id;
    this.#link = link;
    this.#name = new Kept("localStorage", "name", `Phone ${this.#id.slice(-3).toUpperCase()}`);
    this.#unconfirmed = new Kept("sessionStorage", `unconfirmed ${token.slice(0, 8)}`, /** @type {Entry[]} */ ([]));
  }

  get name() {
    return this.#name.value;
  }

  set name(name) {
    this.#name.value = name.replace(/\p{Cc}/gu, " ").trim() || this.name;
    this.#send({ type: "hand", name: this.name });
  }

  /** How many presses and choices the modeller has not confirmed. */
  get waiting() {
    return this.#unconfirmed.value.length;
  }

  /** Says who this is on a new socket, and repeats what may not have arrived. */
  greet() {
    this.#send({ type: "hand", name: this.name });
    this.#unconfirmed.value.forEach((entry) => this.#transmit(entry));
  }

  /** @param {number} seq */
  confirm(seq) {
    if (this.waiting > 0) this.#unconfirmed.value = this.#unconfirmed.value.filter((entry) => entry.seq > seq);
  }

  /** @param {Pose | null} pose In the room, or none while tracking is lost. */
  move(pose) {
    const isNews = pose ? !this.#link.isCongested : this.#pose !== null;
    this.#pose = pose;
    if (isNews) this.#sendPose(pose);
  }

  /** @param {string} button A remote's. @param {boolean} pressed */
  button(button, pressed) {
    this.#sendOnce({ type: "button", device: "phone", button, pressed });
  }

  /** @param {{tool?: string, value?: number}} choice */
  choose(choice) {
    this.#sendOnce({ type: "hand", ...choice });
  }

  /** @param {number} scale Metres of the model to one of the room, whose origin becomes the model's. */
  setScale(scale) {
    this.#sendOnce({ type: "studio", profile: { version: 1, scale } });
  }

  /** @param {object} message */
  #sendOnce(message) {
    const entry = { seq: ++this.#seq.value, pose: this.#pose, message };
    this.#unconfirmed.value = [...this.#unconfirmed.value, entry];
    this.#transmit(entry);
  }

  /** @param {Entry} entry It goes with the pose of its own moment, however late it is. */
  #transmit({ seq, pose, message }) {
    this.#sendPose(pose);
    this.#send({ ...message, seq });
  }

  /** @param {Pose | null} pose */
  #sendPose(pose) {
    this.#send({ type: "pose", device: "phone", ...(pose ?? { position: [0, 0, 0], rotation: [0, 0, 0, 1], tracked: false }) });
  }

  /** @param {object} message */
  #send(message) {
    this.#link.send({ ...message, hand: this.#id });
  }
}
