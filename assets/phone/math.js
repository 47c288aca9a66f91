// Vectors, quaternions (x y z w) and column-major matrices.

/** @typedef {[number, number, number]} Vector */
/** @typedef {[number, number, number, number]} Quaternion */
/** @typedef {{position: Vector, rotation: Quaternion}} Pose */
/** @typedef {ArrayLike<number>} Matrix */

export const DEGREE = Math.PI / 180;
/** @type {Record<"x" | "y" | "z", Vector>} */
export const AXIS = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

/** @type {(a: Vector, b: Vector, times?: number) => Vector} */
export const add = (a, b, times = 1) => [a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => number} */
export const distance = (a, b) => Math.hypot(...add(a, b, -1));

/** @type {(axis: Vector, angle: number) => Quaternion} */
export const about = (axis, angle) => [...add([0, 0, 0], axis, Math.sin(angle / 2)), Math.cos(angle / 2)];

/** @type {(q: Quaternion) => Quaternion} */
export const conjugate = ([x, y, z, w]) => [-x, -y, -z, w];

/**
 * The product, of which the last turn is made first.
 * @type {(...turns: Quaternion[]) => Quaternion}
 */
export const compose = (...turns) =>
  turns.reduce(([ax, ay, az, aw], [bx, by, bz, bw]) => [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ]);

/** @type {(q: Quaternion, v: Vector) => Vector} */
export function rotate(q, v) {
  const [x, y, z] = compose(q, [...v, 0], conjugate(q));
  return [x, y, z];
}

/** @type {(a: Quaternion, b: Quaternion) => number} */
export const angleBetween = (a, b) => 2 * Math.acos(Math.min(1, Math.abs(compose(a, conjugate(b))[3])));

/**
 * `pose` as seen from `frame`.
 * @type {(frame: Pose, pose: Pose) => Pose}
 */
export function relative(frame, pose) {
  const back = conjugate(frame.rotation);
  return { position: rotate(back, add(pose.position, frame.position, -1)), rotation: compose(back, pose.rotation) };
}

/** @type {(pose: Pose, scale?: number) => Matrix} */
export const matrixOf = ({ position, rotation }, scale = 1) => [
  ...Object.values(AXIS).flatMap((axis) => [...add([0, 0, 0], rotate(rotation, axis), scale), 0]),
  ...position,
  1,
];

/**
 * The inverse of `matrixOf`.
 * @type {(pose: Pose, scale?: number) => Matrix}
 */
export function inverseOf({ position, rotation }, scale = 1) {
  const back = conjugate(rotation);
  return matrixOf({ position: add([0, 0, 0], rotate(back, position), -1 / scale), rotation: back }, 1 / scale);
}

/** @type {(...matrices: Matrix[]) => Matrix} */
export const multiply = (...matrices) =>
  matrices.reduce((a, b) =>
    Array.from({ length: 16 }, (_, at) => {
      const [row, column] = [at % 4, at - (at % 4)];
      return a[row] * b[column] + a[row + 4] * b[column + 1] + a[row + 8] * b[column + 2] + a[row + 12] * b[column + 3];
    }),
  );

/**
 * A lens that sees `angle` across the narrower side, with its axis `lift` of half the height above the middle.
 * @type {(angle: number, aspect: number, near: number, far: number, lift: number) => Matrix}
 */
export function perspective(angle, aspect, near, far, lift) {
  const focus = Math.min(1, aspect) / Math.tan(angle / 2);
  const depth = 1 / (near - far);
  return [focus / aspect, 0, 0, 0, 0, focus, 0, 0, 0, -lift, (near + far) * depth, -1, 0, 0, 2 * near * far * depth, 0];
}

/**
 * Which way a screen is turned about Z. Its level edge tells that even when it lies flat.
 * @type {(rotation: Quaternion) => number}
 */
export function headingOf(rotation) {
  const [x, y] = rotate(rotation, AXIS.x);
  return Math.atan2(y, x);
}
