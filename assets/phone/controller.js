// A headset's controllers as the remote.

/** The remote's button for each of the `xr-standard` layout: on the controller that is the disc, and on the other. */
const BUTTONS = [
  ["A", "B", "", "Home", "Minus", "Plus"],
  ["", "", "", "Origin", "One", "Two"],
];

/** A stick presses the direction pad beyond the first tilt, and lets go within the second. */
const STICK = [0.7, 0.4];

export class Controllers {
  /** @type {Set<string>} */
  #down = new Set();
  /** The one that is the disc. @type {XRInputSource | undefined} */
  disc;

  /**
   * The buttons that have gone down or up since the last call.
   * @param {XRSession} session @returns {[string, boolean][]}
   */
  read(session) {
    const held = [...session.inputSources].filter((source) => source.targetRayMode === "tracked-pointer" && source.gamepad);
    held.sort((a, b) => Number(b.handedness === "right") - Number(a.handedness === "right"));
    this.disc = held[0];
    const down = held.slice(0, 2).flatMap(({ gamepad }, side) => BUTTONS[side].filter((name, at) => name && gamepad?.buttons[at]?.pressed));
    const [, , x = 0, y = 0] = this.disc?.gamepad?.axes ?? [];
    const way = Math.abs(x) > Math.abs(y) ? (x > 0 ? "Right" : "Left") : y > 0 ? "Down" : "Up";
    if (Math.hypot(x, y) > STICK[Number(this.#down.has(way))]) down.push(way);

    const before = this.#down;
    this.#down = new Set(down);
    return [...new Set([...before, ...down])].filter((name) => before.has(name) !== this.#down.has(name)).map((name) => [name, !before.has(name)]);
  }

  buzz() {
    void this.disc?.gamepad?.hapticActuators?.[0]?.pulse(0.4, 20);
  }
}
