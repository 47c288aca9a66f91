// A WebXR session: the phone or a controller is the disc, and the model stands in the room.

import { Controllers } from "./controller.js";
import { AXIS, DEGREE, about, add, compose, headingOf, inverseOf, matrixOf, multiply, relative, rotate } from "./math.js";
import { Orbit } from "./orbit.js";
import { Steadiness } from "./steadiness.js";
/** @import { Matrix, Pose, Vector } from "./math.js" */
/** @import { Tint } from "./renderer.js" */
/** @import { World } from "./world.js" */

/** WebXR has Y up, and the room Z. @type {Pose} */
const Z_UP = { position: [0, 0, 0], rotation: about(AXIS.x, -Math.PI / 2) };

/** A surface this many metres above the floor is a table. The floor itself is often a guess. */
const TABLE = 0.45;

/** The first scales: a house fits on a table, or within a few steps on the floor. */
const SCALE = { table: 20, floor: 5 };

/** The side of the overview, as a share of the screen's narrower one. */
const INSET = 0.38;

/** @type {Tint} */
const SKY = [0.88, 0.91, 0.94, 1];

/**
 * @typedef {object} Listener
 * @property {(pose: Pose | null) => void} moved In the room. Called for each frame.
 * @property {(button: string, pressed: boolean) => void} pressed
 * @property {() => string[]} text What to say where the page cannot be seen.
 * @property {() => void} ended
 */

/** The best kind of session that the browser has, if any. */
export async function supportedMode() {
  for (const mode of /** @type {const} */ (["immersive-ar", "immersive-vr"])) {
    if (await navigator.xr?.isSessionSupported(mode).catch(() => false)) return mode;
  }
  return null;
}

/** @type {(pose: XRPose | null | undefined) => Pose | null} */
function poseOf(pose) {
  if (!pose) return null;
  const { position, orientation } = pose.transform;
  return relative(Z_UP, {
    position: [position.x, position.y, position.z],
    rotation: [orientation.x, orientation.y, orientation.z, orientation.w],
  });
}

export class Immersion {
  steadiness = new Steadiness();
  controllers = new Controllers();
  /** Whether a screen shows the camera's picture, rather than two eyes. */
  isHandheld = true;
  /** The room's origin in the session's space; none until the floor is set. @type {Pose | null} */
  anchor = null;
  /** Where the room lies in the model. @type {{pose: Pose, scale: number}} */
  room = { pose: { position: [0, 0, 0], rotation: [0, 0, 0, 1] }, scale: 1 };
  /** Where the origin would go. @type {Pose | null} */
  #aim = null;
  /** @type {XRHitTestSource | undefined} */
  #ray;
  /** Whether the origin would go where the camera points, and not where the disc is. */
  aimsAtSurface = false;
  #overview = new Orbit();
  #time = 0;
  #floor = 0;
  #tracksPosition = false;

  /** @param {XRSession} session @param {World} world @param {Listener} listener @param {boolean} hasDisc */
  constructor(session, world, listener, hasDisc) {
    this.session = session;
    this.world = world;
    this.listener = listener;
    this.hasDisc = hasDisc;
  }

  async start() {
    const { session, world } = this;
    await world.renderer.gl.makeXRCompatible();
    const layer = new XRWebGLLayer(session, world.renderer.gl);
    await session.updateRenderState({ baseLayer: layer, depthNear: 0.03, depthFar: 300 });
    const space = await session.requestReferenceSpace("local-floor").catch(() => {
      this.#floor = -1.3;
      return session.requestReferenceSpace("local");
    });
    const viewer = await session.requestReferenceSpace("viewer");
    try {
      this.#ray = await session.requestHitTestSource?.({ space: viewer });
    } catch {
      // Then the floor is set where the disc is.
    }
    space.addEventListener("reset", () => this.steadiness.jumped(this.#time));
    session.addEventListener("end", () => this.listener.ended());
    session.addEventListener("select", ({ inputSource }) => {
      // With no page over the picture, a tap is all there is.
      if (inputSource.targetRayMode === "screen" && !session.domOverlayState) [true, false].forEach((down) => this.listener.pressed("A", down));
    });
    /** @type {XRFrameRequestCallback} */
    const run = (time, frame) => {
      session.requestAnimationFrame(run);
      this.#frame(time, frame, space, layer);
    };
    session.requestAnimationFrame(run);
  }

  /** Puts the origin where it is aimed, and returns the scale that suits the spot; none while tracking is lost. */
  setAnchor() {
    this.anchor = this.#aim;
    return this.anchor && (this.anchor.position[2] - this.#floor > TABLE ? SCALE.table : SCALE.floor);
  }

  /** @param {number} time @param {XRFrame} frame @param {XRReferenceSpace} space @param {XRWebGLLayer} layer */
  #frame(time, frame, space, layer) {
    const [viewer, buttons] = [frame.getViewerPose(space), this.controllers.read(this.session)];
    const controller = this.controllers.disc;
    if (viewer) this.isHandheld = !controller && viewer.views.filter((view) => layer.getViewport(view)?.width).length === 1;
    const held = this.isHandheld ? viewer : controller && frame.getPose(controller.targetRaySpace, space);
    // A guessed position means that tracking is lost, except on a controller that has never had any other.
    this.#tracksPosition ||= !this.isHandheld && held?.emulatedPosition === false;
    const sensed = held?.emulatedPosition && (this.isHandheld || this.#tracksPosition) ? null : poseOf(held);
    const disc = this.steadiness.check((this.#time = time), sensed);
    const hit = this.isHandheld && this.#ray && !this.anchor ? poseOf(frame.getHitTestResults(this.#ray)[0]?.getPose(space)) : null;
    this.aimsAtSurface = hit !== null;
    this.#aim = disc && { position: (hit ?? disc).position, rotation: about(AXIS.z, headingOf(disc.rotation)) };
    const inRoom = this.anchor && disc && relative(this.anchor, disc);
    this.listener.moved(inRoom);
    buttons.forEach(([button, pressed]) => this.listener.pressed(button, pressed));

    const { gl } = this.world.renderer;
    gl.bindFramebuffer(gl.FRAMEBUFFER, layer.framebuffer);
    for (const view of viewer?.views ?? []) {
      const area = layer.getViewport(view);
      if (area?.width) this.#draw(view, area, sensed, inRoom);
    }
  }

  /** @param {XRView} view @param {XRViewport} area @param {Pose | null} sensed @param {Pose | null} inRoom */
  #draw(view, area, sensed, inRoom) {
    const { world, anchor, room } = this;
    const lens = multiply(view.projectionMatrix, view.transform.inverse.matrix, matrixOf(Z_UP));
    const showsRoom = this.session.environmentBlendMode !== "opaque";
    world.renderer.begin(area, showsRoom ? [0, 0, 0, 0] : SKY);
    if (anchor) {
      const fromRoom = multiply(lens, matrixOf(anchor));
      world.draw(multiply(fromRoom, inverseOf(room.pose, room.scale)), showsRoom);
      if (inRoom && this.hasDisc && !this.isHandheld) world.drawDisc(fromRoom, inRoom, 0.04);
    } else if (this.#aim) {
      world.drawDisc(multiply(lens, matrixOf(this.#aim)), { position: [0, 0, 0], rotation: [0, 0, 0, 1] }, 0.05);
    }
    if (!this.session.domOverlayState || !this.isHandheld) {
      // It hangs beside the controller, or else before the eyes.
      const [held, place, size] = /** @type {[Matrix, Vector, number]} */ (
        sensed && !this.isHandheld
          ? [multiply(lens, matrixOf(sensed)), [0, 0.18, -0.05], 0.24]
          : [view.projectionMatrix, [0, -0.12, -0.6], 0.3]
      );
      world.renderer.drawCard(this.listener.text(), multiply(held, matrixOf({ position: place, rotation: [0, 0, 0, 1] }, size)));
    }
    if (inRoom && this.hasDisc && this.isHandheld) this.#drawOverview(area, inRoom);
  }

  /**
   * The next face passes through the phone, whose camera sees it edge on. So a corner shows it from further back.
   * @param {XRViewport} area @param {Pose} inRoom
   */
  #drawOverview(area, inRoom) {
    const { pose, scale } = this.room;
    const disc = {
      position: add(pose.position, rotate(pose.rotation, inRoom.position), scale),
      rotation: compose(pose.rotation, inRoom.rotation),
    };
    const side = Math.round(INSET * Math.min(area.width, area.height));
    const corner = side + Math.round(side / 15);
    this.world.renderer.begin({ x: area.x + area.width - corner, y: area.y + area.height - corner, width: side, height: side }, SKY);
    this.#overview.heading = headingOf(disc.rotation) - 30 * DEGREE;
    this.#overview.frame(this.world, disc.position);
    const transform = this.#overview.transform(1, 0);
    this.world.draw(transform);
    this.world.drawDisc(transform, disc, this.#overview.span / 22);
  }
}
