// Draws coloured triangles, lines and a card of text with WebGL.

/** @import { Matrix } from "./math.js" */

/** @typedef {{mode: number, count: number, buffer: WebGLBuffer}} Batch */
/** @typedef {[number, number, number, number]} Tint */

const VERTEX_SHADER = `
  attribute vec3 position, colour;
  uniform mat4 transform;
  uniform float pull;
  varying vec3 shade;
  void main() {
    gl_Position = transform * vec4(position, 1.0);
    gl_Position.z -= pull * (gl_Position.w - gl_Position.z);
    shade = colour;
  }`;

// On a card, a vertex's colour is its place in the texture.
const FRAGMENT_SHADER = `
  precision mediump float;
  uniform vec4 tint;
  uniform bool isCard;
  uniform sampler2D card;
  varying vec3 shade;
  void main() {
    gl_FragColor = vec4(isCard ? texture2D(card, shade.xy).rgb : shade * tint.rgb, 1.0) * tint.a;
  }`;

/** Lines are drawn this share of their distance nearer, so that their faces do not hide them. */
const LINE_PULL = 0.003;

/** In pixels. WebGL 1 smooths a far texture only if its sides are powers of two. */
const CARD = { width: 1024, height: 512, line: 80 };

export class Renderer {
  #program;
  #card;
  #cardText = "";

  /** @param {WebGLRenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.#program = gl.createProgram();
    for (const [kind, source] of /** @type {const} */ ([[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]])) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.#program, shader);
    }
    ["position", "colour"].forEach((name, index) => {
      gl.bindAttribLocation(this.#program, index, name);
      gl.enableVertexAttribArray(index);
    });
    gl.linkProgram(this.#program);
    gl.useProgram(this.#program);
    /** @param {string} name */
    const uniform = (name) => gl.getUniformLocation(this.#program, name);
    this.transform = uniform("transform");
    this.pull = uniform("pull");
    this.tint = uniform("tint");
    this.isCard = uniform("isCard");
    [gl.DEPTH_TEST, gl.BLEND, gl.SCISSOR_TEST].forEach((feature) => gl.enable(feature));
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);

    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T].forEach((axis) => gl.texParameteri(gl.TEXTURE_2D, axis, gl.CLAMP_TO_EDGE));
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    const corners = [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]];
    this.#card = this.upload(gl.TRIANGLES, corners.flatMap(([u, v]) => [u - 0.5, (-v * CARD.height) / CARD.width, 0, u, v, 0]));
  }

  /** @param {number} mode @param {number[]} numbers A position and a colour for each vertex. @returns {Batch} */
  upload(mode, numbers) {
    const [gl, buffer] = [this.gl, this.gl.createBuffer()];
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(numbers), gl.STATIC_DRAW);
    return { mode, count: numbers.length / 6, buffer };
  }

  /** @param {Batch[]} batches */
  free(batches) {
    batches.forEach((batch) => this.gl.deleteBuffer(batch.buffer));
  }

  /** @param {{x: number, y: number, width: number, height: number}} area @param {Tint} background */
  begin({ x, y, width, height }, background) {
    this.gl.viewport(x, y, width, height);
    this.gl.scissor(x, y, width, height);
    this.gl.clearColor(...background);
    this.gl.depthMask(true);
    this.gl.clear(this.gl.COLOR_BUFFER_BIT | this.gl.DEPTH_BUFFER_BIT);
  }

  /** @param {Batch} batch @param {Matrix} transform @param {Tint} tint @param {boolean} isOnTop */
  draw({ mode, count, buffer }, transform, tint = [1, 1, 1, 1], isOnTop = false) {
    const gl = this.gl;
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    [0, 1].forEach((index) => gl.vertexAttribPointer(index, 3, gl.FLOAT, false, 24, 12 * index));
    gl.uniformMatrix4fv(this.transform, false, Array.from(transform));
    gl.uniform4fv(this.tint, tint);
    // What shows through, such as a preview, often lies on a face too.
    gl.uniform1f(this.pull, mode === gl.LINES || tint[3] < 1 ? LINE_PULL : 0);
    gl.depthMask(tint[3] === 1 && !isOnTop);
    gl.depthFunc(isOnTop ? gl.ALWAYS : gl.LEQUAL);
    gl.drawArrays(mode, 0, count);
  }

  /**
   * Draws a card that is 1 wide and hangs from the origin, for where the page's own text cannot be seen.
   * @param {string[]} lines @param {Matrix} transform
   */
  drawCard(lines, transform) {
    const gl = this.gl;
    if (this.#cardText !== lines.join("\n")) {
      this.#cardText = lines.join("\n");
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, paintCard(lines));
      gl.generateMipmap(gl.TEXTURE_2D);
    }
    gl.uniform1i(this.isCard, 1);
    this.draw(this.#card, transform, [1, 1, 1, 0.92], true);
    gl.uniform1i(this.isCard, 0);
  }
}

/** @param {string[]} lines */
function paintCard(lines) {
  const canvas = Object.assign(document.createElement("canvas"), { width: CARD.width, height: CARD.height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.fillStyle = "#fafaf8";
  pen.fillRect(0, 0, CARD.width, CARD.height);
  [pen.fillStyle, pen.font, pen.textAlign] = ["#2c2f36", "56px system-ui, sans-serif", "center"];
  const rows = lines.flatMap((line) => line.match(/\S.{0,32}(?=\s|$)|\S+/g) ?? []);
  rows.forEach((row, index) => pen.fillText(row, CARD.width / 2, CARD.line * (index + 1), CARD.width - 24));
  return canvas;
}
