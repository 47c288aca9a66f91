// The disc of a phone with no WebXR: its tilt and heading turn it, and a finger moves it.

import { AXIS, DEGREE, about, add, compose, headingOf, rotate } from "./math.js";
/** @import { Pose, Quaternion, Vector } from "./math.js" */

/** A finger and a phone's sensors are coarse, so the disc goes in steps: in metres, and in degrees. */
const STEP = { place: 0.1, heading: 15, tilt: 5 };

/** A phone this many degrees from lying flat counts as level, and one from this tilt on as upright. */
const [LEVEL, UPRIGHT] = [10, 68];

/** An angle stays on its step until it is this share of a step away, so that tremor does not make it flicker. */
const STICKINESS = 0.75;

export class Tilt {
  /** @type {Vector} */
  #position = [0, -3, 1.5];
  /** In degrees. A tilt of 0 is level, and of 90 upright. */
  #heading = 0;
  #tilt = 90;
  /** The quarter turns asked for by button, and the heading at which the phone was first held. */
  #turns = 0;
  /** @type {number | null} */
  #north = null;

  /** Whether the phone has told how it is held. */
  get hasSensor() {
    return this.#north !== null;
  }

  /** Call it from a tap, which Safari needs to ask for permission. Returns whether that was given. */
  async listen() {
    addEventListener("deviceorientation", (event) => this.#sense(event));
    const sensor = /** @type {{requestPermission?: () => Promise<string>} | undefined} */ (window.DeviceOrientationEvent);
    return (await sensor?.requestPermission?.().catch(() => "denied")) !== "denied";
  }

  /** @returns {Pose} */
  get pose() {
    const [x, y, z] = this.#position.map((part) => Math.round(part / STEP.place) / (1 / STEP.place));
    return { position: [x, y, z], rotation: compose(about(AXIS.z, this.heading), about(AXIS.x, this.#tilt * DEGREE)) };
  }

  get heading() {
    return (this.#heading + 90 * this.#turns) * DEGREE;
  }

  /** @param {number} metres */
  set height(metres) {
    this.#position[2] = metres;
  }

  /** @param {Vector} shift Level. */
  slide(shift) {
    this.#position = add(this.#position, shift);
  }

  /** Turns it to the next side of the house, for those who would rather not turn themselves. */
  turn() {
    this.#turns++;
  }

  /** From upright to a slope, to level, and to upright again. */
  tiltFurther() {
    this.#tilt = this.#tilt > 35 ? 35 : this.#tilt > 0 ? 0 : 90;
  }

  /** @param {DeviceOrientationEvent} event */
  #sense({ alpha, beta, gamma }) {
    if (beta === null || gamma === null) return;
    /** @type {Quaternion} */
    const rotation = compose(
      about(AXIS.z, (alpha ?? 0) * DEGREE),
      about(AXIS.x, beta * DEGREE),
      about(AXIS.y, gamma * DEGREE),
      about(AXIS.z, -(screen.orientation?.angle ?? 0) * DEGREE),
    );
    const heading = headingOf(rotation) / DEGREE;
    this.#north ??= heading;
    const turn = ((((heading - this.#north - this.#heading) % 360) + 540) % 360) - 180;
    this.#heading = stepped(this.#heading, this.#heading + turn, STEP.heading);

    const [normal, top] = [AXIS.z, AXIS.y].map((axis) => rotate(rotation, axis)[2]);
    const tilt = Math.atan2(top, normal) / DEGREE;
    if (Math.abs(Math.abs(tilt) - 90) < 90 - UPRIGHT) this.#tilt = 90 * Math.sign(tilt);
    else this.#tilt = Math.abs(tilt) < LEVEL ? 0 : stepped(this.#tilt, tilt, STEP.tilt);
  }
}

/** @type {(now: number, sensed: number, step: number) => number} */
const stepped = (now, sensed, step) => (Math.abs(sensed - now) < step * STICKINESS ? now : Math.round(sensed / step) * step);
