// A view of the model from outside, and the fingers that work it.

import { AXIS, DEGREE, about, add, compose, distance, inverseOf, multiply, perspective, rotate } from "./math.js";
import { boundsOf } from "./world.js";
/** @import { Matrix, Vector } from "./math.js" */
/** @import { World } from "./world.js" */

const LENS = 40 * DEGREE;

/** The view follows the disc with the buildings within this many metres of it. */
const NEAR = 25;

/** The room that an empty scene is given. @type {Vector[]} */
const PLOT = [[-4, -4, 0], [4, 4, 3]];

export class Orbit {
  heading = -30 * DEGREE;
  elevation = 28 * DEGREE;
  zoom = 1;
  /** @type {Vector} */
  #target = [0, 0, 1.5];
  #radius = 6;

  /**
   * Moves part of the way to where all is in sight, and says whether it has further to go.
   * @param {World} world @param {Vector} [disc]
   */
  frame(world, disc) {
    const corners = disc ? [...world.corners.filter((corner) => distance(corner, disc) < NEAR), disc] : world.corners;
    const hasPlot = disc ? distance(disc, [0, 0, 0]) < NEAR : corners.length === 0;
    const [low, high] = boundsOf(hasPlot ? [...corners, ...PLOT] : corners);
    const [target, radius] = [add(low, add(high, low, -1), 0.5), Math.max(distance(low, high) / 2, 3)];
    this.#target = add(this.#target, add(target, this.#target, -1), 0.15);
    this.#radius += (radius - this.#radius) * 0.15;
    return distance(target, this.#target) + Math.abs(radius - this.#radius) > radius / 1000;
  }

  /** How many metres the narrower side of the view spans at its middle. */
  get span() {
    return 2.2 * this.#radius * this.zoom;
  }

  /** @param {number} aspect @param {number} lift @returns {Matrix} */
  transform(aspect, lift) {
    const away = this.span / 2 / Math.tan(LENS / 2);
    const rotation = compose(about(AXIS.z, this.heading), about(AXIS.x, Math.PI / 2 - this.elevation));
    const eye = { position: add(this.#target, rotate(rotation, AXIS.z), away), rotation };
    return multiply(perspective(LENS, aspect, away / 20, away * 20 + 2 * this.#radius, lift), inverseOf(eye));
  }

  /**
   * Two fingers or the wheel zoom. One finger's moves go to `drag`, in shares of the narrower side.
   * @param {HTMLElement} surface @param {(right: number, down: number) => void} drag
   */
  listen(surface, drag) {
    /** @type {Map<number, Vector>} */
    const fingers = new Map();
    /** @param {number} factor */
    const zoomBy = (factor) => (this.zoom = Math.min(Math.max(this.zoom * factor, 0.02), 6));
    surface.onpointerdown = (event) => {
      surface.setPointerCapture(event.pointerId);
      fingers.set(event.pointerId, [event.clientX, event.clientY, 0]);
    };
    surface.onpointerup = surface.onpointercancel = (event) => fingers.delete(event.pointerId);
    surface.onwheel = (event) => void zoomBy(Math.exp(event.deltaY / 600));
    surface.onpointermove = ({ pointerId, clientX, clientY }) => {
      /** @type {[Vector | undefined, Vector]} */
      const [from, to] = [fingers.get(pointerId), [clientX, clientY, 0]];
      if (!from) return;
      fingers.set(pointerId, to);
      const other = [...fingers.values()].find((finger) => finger !== to);
      const side = Math.min(surface.clientWidth, surface.clientHeight);
      if (other) zoomBy((distance(from, other) + 1) / (distance(to, other) + 1));
      else drag((to[0] - from[0]) / side, (to[1] - from[1]) / side);
    };
  }
}
