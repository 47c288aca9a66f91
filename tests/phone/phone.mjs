// The real page in headless Chromium at a phone's size, with `iwer` as the device.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

import { PATIENCE } from "./modeller.mjs";

const IWER = path.join(path.dirname(createRequire(import.meta.url).resolve("iwer")), "../build/iwer.min.js");

export function launch() {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file));
  return chromium.launch({ executablePath, args: ["--disable-quic", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"] });
}

/** Runs in the page. `iwer` has no overlay and no surfaces, so a phone is given those that Chrome on Android has. */
function emulate({ device, table }) {
  window.buzzes = 0;
  navigator.vibrate = () => ++window.buzzes;
  if (device === "plain") return void delete Navigator.prototype.xr;
  const { XRDevice, XRSession, metaQuest3 } = window.IWER;
  const isPhone = device !== "headset";
  window.device = new XRDevice(metaQuest3, { stereoEnabled: !isPhone });
  window.device.installRuntime({ forceInstall: true });
  if (!isPhone) return;
  Object.values(window.device.controllers).forEach((controller) => (controller.connected = false));
  Object.defineProperty(XRSession.prototype, "domOverlayState", { value: device === "phone" ? { type: "screen" } : undefined });
  const hits = table ? [[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...table, 1]] : [];
  window.device.installSEM(function Surfaces() {
    const nothing = { environmentCanvas: document.createElement("canvas"), trackedPlanes: new Set(), trackedMeshes: new Set() };
    return { ...nothing, render() {}, computeHitTestResults: () => hits };
  });
}

export class Phone {
  /** Where the origin is in WebXR's space, and the scale. */
  origin = [0, 0.75, -0.5];
  scale = 20;

  /** `device` is "phone", "phone with no overlay", "headset" or "plain". */
  static async open(test, browser, url, device = "phone", { hasSurface = true } = {}) {
    const viewport = device === "headset" ? { width: 900, height: 450 } : { width: 390, height: 780 };
    const context = await browser.newContext({ viewport, hasTouch: true, ignoreHTTPSErrors: true });
    const [phone, faults] = [Object.assign(new Phone(), { page: await context.newPage(), isHeadset: device === "headset" }), []];
    phone.page.setDefaultTimeout(PATIENCE);
    phone.page.on("pageerror", (error) => faults.push(error.stack));
    phone.page.on("console", (line) => /WebGL:|Content.Security/.test(line.text()) && faults.push(line.text()));
    test.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    if (device !== "plain") await phone.page.addInitScript({ path: IWER });
    await phone.page.addInitScript(emulate, { device, table: hasSurface && phone.origin });
    await phone.page.goto(url);
    return phone;
  }

  tap(name) {
    return this.page.getByRole("button", { name, exact: true }).tap();
  }

  says(id, text) {
    return this.page.locator(`#${id}:not([hidden])`).filter({ hasText: text }).waitFor({ state: "attached" });
  }

  /**
   * Moves smoothly to a point of the model, and rests. A heading of 0 faces south, and a tilt of 90 is upright.
   * With `steps` of 1 it jumps.
   */
  async hold([x, y, z], heading = 0, tilt = 90, steps = 14) {
    const position = [x, z, -y].map((part, axis) => this.origin[axis] + part / this.scale);
    const [yaw, pitch] = [heading, tilt - 90].map((degrees) => (degrees * Math.PI) / 360);
    const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
    const move = async ([isHeadset, position, rotation, steps]) => {
      const body = isHeadset ? window.device.controllers.right : window.device;
      const [from, turned] = [[...body.position.vec3], [...body.quaternion.quat]];
      const sign = Math.sign(turned.reduce((sum, part, at) => sum + part * rotation[at], 1e-9));
      for (let step = 1; step <= steps; step++) {
        const between = (a, b, sign) => a.map((part, at) => part + ((sign * b[at] - part) * step) / steps);
        const turn = between(turned, rotation, sign);
        body.position.set(...between(from, position, 1));
        body.quaternion.set(...turn.map((part) => part / Math.hypot(...turn)));
        await new Promise((resolve) => window.device.activeSession.requestAnimationFrame(resolve));
      }
    };
    await this.page.evaluate(move, [this.isHeadset, position, [cy * sp, sy * cp, -sy * sp, cy * cp], steps]);
    if (steps === 1) return;
    await this.page.waitForTimeout(350);
    await this.page.waitForFunction(() => !/Tracking/.test(document.getElementById("trouble").textContent));
  }

  /** Sets a controller's button, for long enough to be seen. */
  controller(button, value) {
    return this.page.evaluate(
      async ([button, value]) => {
        const own = window.device.controllers.right;
        if (button === "stick") own.updateAxes("thumbstick", value, 0);
        else own.updateButtonValue(button, value);
        for (let frame = 0; frame < 3; frame++) await new Promise((resolve) => window.device.activeSession.requestAnimationFrame(resolve));
      },
      [button, value],
    );
  }

  async click(button) {
    await this.controller(button, 1);
    await this.controller(button, 0);
  }

  /** Starts WebXR, and stands the model on the table. */
  async enter() {
    await this.tap("Start");
    await this.page.locator("body.anchoring").waitFor({ state: "attached" });
    await this.hold(this.isHeadset ? [0, 0, 0] : [0, -8, 8]);
    await (this.isHeadset ? this.click("trigger") : this.tap("Set the floor here"));
    await this.page.locator("body:not(.anchoring)").waitFor({ state: "attached" });
  }

  /** How many pixels of the page are near `colour`. With PLANEWRIGHT_PICTURES, the picture is kept there as `name`. */
  async picture(name, colour = [0, 0, 0]) {
    const folder = process.env.PLANEWRIGHT_PICTURES;
    const { data } = PNG.sync.read(await this.page.screenshot({ path: folder && name && `${folder}/${name}.png` }));
    return data.filter((_, at) => at % 4 === 0 && colour.every((part, band) => Math.abs(data[at + band] - part) < 14)).length;
  }
}
