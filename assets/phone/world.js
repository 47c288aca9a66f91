// The model, the preview, the ground and the disc, in the model's coordinates.

import { add, cross, dot, matrixOf, multiply } from "./math.js";
/** @import { Matrix, Pose, Vector } from "./math.js" */
/** @import { Batch, Renderer, Tint } from "./renderer.js" */

/**
 * @typedef {object} Mesh
 * @property {Vector[]} vertices
 * @property {[number, number, number][]} triangles
 * @property {[number, number][]} edges
 * @property {[number, Vector][]} colours
 */

/** @typedef {{faces: Batch, lines: Batch, corners: Vector[]}} Body */

/** @type {Vector} */
const SUN = [-0.35, -0.55, 0.76];
/** @type {Tint} */
const INK = [0.17, 0.18, 0.21, 1];
const WHITE = [1, 1, 1];

/** The grid has this many metres each way from the origin. */
const GRID = 10;

export class World {
  /** @type {Map<number, Body>} */
  #buildings = new Map();
  /** @type {Body | null} */
  #preview = null;
  #grid;
  #disc;
  #stem;
  /** The hand's, from 0 to 1. @type {Vector} */
  colour = [0.09, 0.43, 0.84];
  /** Rises whenever there is something new to draw. */
  version = 0;

  /** @param {Renderer} renderer */
  constructor(renderer) {
    this.renderer = renderer;
    const { LINES, TRIANGLE_FAN } = renderer.gl;
    /** @type {(mode: number, points: number[][]) => Batch} */
    const white = (mode, points) => renderer.upload(mode, points.flatMap((point) => [...point, ...WHITE]));
    const steps = Array.from({ length: 2 * GRID + 1 }, (_, index) => index - GRID);
    this.#grid = white(LINES, steps.flatMap((at) => [[at, -GRID, 0], [at, GRID, 0], [-GRID, at, 0], [GRID, at, 0]]));
    const rim = Array.from({ length: 32 }, (_, index) => (index * Math.PI) / 16);
    this.#disc = white(TRIANGLE_FAN, rim.map((angle) => [Math.cos(angle), Math.sin(angle), 0]));
    this.#stem = white(LINES, [[0, 0, 0], [0, 0, 1]]);
  }

  /** @param {{buildings: (Mesh & {id: number})[], removed: number[]}} message @param {boolean} isWhole */
  update({ buildings, removed }, isWhole) {
    for (const id of isWhole ? [...this.#buildings.keys()] : [...removed, ...buildings.map(({ id }) => id)]) {
      this.#free(this.#buildings.get(id));
      this.#buildings.delete(id);
    }
    buildings.forEach((mesh) => this.#buildings.set(mesh.id, this.#upload(mesh)));
  }

  /** @param {Mesh} mesh */
  setPreview(mesh) {
    this.#free(this.#preview);
    this.#preview = this.#upload(mesh);
  }

  /** The lowest and the highest corner of each building. */
  get corners() {
    return [...this.#buildings.values()].flatMap((body) => body.corners);
  }

  /**
   * @param {Matrix} transform
   * @param {boolean} showsRoom Whether faces are faint from behind, so that someone inside still sees where they walk.
   */
  draw(transform, showsRoom = false) {
    const gl = this.renderer.gl;
    if (showsRoom) gl.enable(gl.CULL_FACE);
    gl.cullFace(gl.BACK);
    for (const { faces, lines } of this.#buildings.values()) {
      this.renderer.draw(faces, transform);
      this.renderer.draw(lines, transform, INK);
    }
    gl.cullFace(gl.FRONT);
    if (showsRoom) this.#buildings.forEach(({ faces }) => this.renderer.draw(faces, transform, [1, 1, 1, 0.35]));
    gl.disable(gl.CULL_FACE);
    this.renderer.draw(this.#grid, transform, [0.4, 0.42, 0.45, 0.35]);
    if (this.#preview) {
      this.renderer.draw(this.#preview.faces, transform, [...this.colour, 0.3]);
      this.renderer.draw(this.#preview.lines, transform, [...this.colour, 1]);
    }
  }

  /**
   * With its normal, and a plumb line that tells how far away it is.
   * @param {Matrix} transform @param {Pose} pose @param {number} radius
   */
  drawDisc(transform, pose, radius) {
    const [x, y, z] = pose.position;
    /** @type {Pose} */
    const foot = { position: [x, y, 0], rotation: [0, 0, 0, 1] };
    /** @type {[Batch, Pose, number, number][]} */
    const parts = [
      [this.#disc, foot, radius / 3, 0.35],
      [this.#stem, foot, z, 0.6],
      [this.#disc, pose, radius, 0.8],
      [this.#stem, pose, 2.5 * radius, 1],
    ];
    for (const [batch, place, size, opacity] of parts) {
      this.renderer.draw(batch, multiply(transform, matrixOf(place, size)), [...this.colour, opacity], true);
    }
  }

  /** @param {Body | null | undefined} body */
  #free(body) {
    this.version++;
    if (body) this.renderer.free([body.faces, body.lines]);
  }

  /** @param {Mesh} mesh @returns {Body} */
  #upload({ vertices, triangles, edges, colours }) {
    const paints = colours.flatMap(([count, colour]) => Array.from({ length: count }, () => colour));
    const faces = triangles.flatMap((triangle, index) => {
      const [a, b, c] = triangle.map((corner) => vertices[corner]);
      const normal = cross(add(b, a, -1), add(c, a, -1));
      const light = 0.8 + (0.2 * dot(normal, SUN)) / (Math.hypot(...normal) || 1);
      return [a, b, c].flatMap((corner) => [...corner, ...add([0, 0, 0], paints[index], light / 255)]);
    });
    const lines = edges.flat().flatMap((end) => [...vertices[end], ...WHITE]);
    const { LINES, TRIANGLES } = this.renderer.gl;
    return { faces: this.renderer.upload(TRIANGLES, faces), lines: this.renderer.upload(LINES, lines), corners: boundsOf(vertices) };
  }
}

/**
 * The lowest and the highest corner of the box round some points; none if there are no points.
 * @type {(points: Vector[]) => Vector[]}
 */
export const boundsOf = (points) =>
  (points.length > 0 ? [Math.min, Math.max] : []).map((pick) =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]),
  );
