// Tells a pose that can be trusted from one that has jumped or is a guess.

import { DEGREE, angleBetween, distance } from "./math.js";
/** @import { Pose } from "./math.js" */

/** No hand goes faster than this, in metres and radians a second. */
const FASTEST = { speed: 4, turn: 900 * DEGREE };

/** A step below this is never a jump, in metres and radians. */
const SLACK = { speed: 0.08, turn: 15 * DEGREE };

/** After a jump or a loss, poses are not used for this many milliseconds. */
const SETTLING = 700;

const LOST = "Tracking is lost: point the camera at something with detail";
const JUMPED = "Tracking jumped: hold still a moment, and check that the model is in its place";

export class Steadiness {
  /** Why the pose is not to be used; empty if it is. */
  trouble = "";
  /** @type {{time: number, pose: Pose} | null} */
  #last = null;
  #settledAt = 0;

  /** @param {number} time In milliseconds. */
  jumped(time) {
    [this.trouble, this.#settledAt] = [JUMPED, time + SETTLING];
  }

  /** @param {number} time @param {Pose | null} pose @returns {Pose | null} */
  check(time, pose) {
    const last = this.#last;
    this.#last = pose && { time, pose };
    if (!pose) {
      [this.trouble, this.#settledAt] = [LOST, time + SETTLING];
    } else if (last && isJump(last.pose, pose, (time - last.time) / 1000)) {
      this.jumped(time);
    } else if (time >= this.#settledAt) {
      this.trouble = "";
    }
    return this.trouble ? null : pose;
  }
}

/** @type {(from: Pose, to: Pose, seconds: number) => boolean} */
const isJump = (from, to, seconds) =>
  distance(from.position, to.position) > SLACK.speed + FASTEST.speed * seconds ||
  angleBetween(from.rotation, to.rotation) > SLACK.turn + FASTEST.turn * seconds;
