// Building with the real page, over TLS.

import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import { after, before, test } from "node:test";

import { BLOCK, start, until } from "./modeller.mjs";
import { Phone, launch } from "./phone.mjs";

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** A house of 8 × 6 m with eaves at 3 m and a pitch of 45°: where each face is held, its heading and its tilt. */
const HOUSE = [
  [[0, -3, 1.5], 0, 90],
  [[4, 0, 1.5], 90, 90],
  [[0, 3, 1.5], 180, 90],
  [[-4, 0, 1.5], 270, 90],
  [[0, 1.5, 4.5], 180, 45],
  [[0, -1.5, 4.5], 0, 45],
];
const HOUSE_VOLUME = 8 * (6 * 3 + (6 * 3) / 2);

test("a phone builds a house by moving and tapping", async (t) => {
  const modeller = await start(t);
  const phone = await Phone.open(t, browser, modeller.page);
  await phone.says("explanation", "camera");
  await phone.picture("phone-start");
  await phone.enter();
  await phone.says("mode", "Tracked by the camera");
  await phone.says("scale", "1 : 20");
  for (const face of HOUSE) {
    await phone.hold(...face);
    await phone.tap("Place");
  }
  await modeller.hasVolume(HOUSE_VOLUME, 1e-3);
  assert.ok((await phone.page.evaluate(() => window.buzzes)) > 0, "snaps buzz");

  await phone.hold([4, 0, 1.5], 90);
  await phone.page.getByRole("button", { name: "Hold to carry" }).hover();
  await phone.page.mouse.down();
  await phone.hold([6, 0, 1.5], 90);
  await phone.page.mouse.up();
  await modeller.hasVolume((HOUSE_VOLUME * 10) / 8, 1e-3);
  await phone.tap("Undo");
  await modeller.hasVolume(HOUSE_VOLUME, 1e-3);

  await phone.tap("Face ▾");
  await phone.picture("phone-tools");
  await phone.tap("Door");
  await phone.hold([1, -3, 1]);
  await phone.tap("Place");
  await modeller.reaches(({ scene, report }) => scene.openings?.length === 1 && report.volume < HOUSE_VOLUME - 0.1);
  await phone.hold([7, -11, 8], 32, 62);
  await phone.picture("phone-room");
});

test("a jump or a loss of tracking places nothing, and says so", async (t) => {
  const modeller = await start(t);
  const phone = await Phone.open(t, browser, modeller.page);
  await phone.enter();
  // The press comes in the very frame of the jump, however slow this computer is.
  await phone.page.evaluate(async () => {
    window.device.position.x += 30;
    await new Promise((resolve) => window.device.activeSession.requestAnimationFrame(resolve));
    window.trouble = document.getElementById("trouble").textContent;
    document.getElementById("place").dispatchEvent(new MouseEvent("click"));
    window.device.position.x -= 30;
  });
  assert.match(await phone.page.evaluate(() => window.trouble), /jumped/);
  await phone.says("notice", "Nothing was done");

  await phone.page.evaluate(() => {
    window.sighted = window.XRFrame.prototype.getViewerPose;
    window.XRFrame.prototype.getViewerPose = () => null;
  });
  await phone.says("trouble", "Tracking is lost");
  await phone.tap("Place");
  await phone.page.evaluate(() => void (window.XRFrame.prototype.getViewerPose = window.sighted));
  await phone.hold([2, -3, 1.5]);
  await phone.tap("Place");
  const { scene } = await modeller.hasElements(1);
  assert.ok(Math.abs(scene.elements[0].position[0] - 2) < 0.01);
});

test("with no overlay and no surface, the floor is where the phone is and a tap places", async (t) => {
  const modeller = await start(t);
  const phone = await Phone.open(t, browser, modeller.page, "phone with no overlay", { hasSurface: false });
  const tap = () =>
    phone.page.evaluate(() => window.device.activeSession.dispatchEvent(Object.assign(new Event("select"), { inputSource: { targetRayMode: "screen" } })));
  await phone.tap("Start");
  await phone.says("hint", "hold the phone on it");
  [phone.origin, phone.scale] = [[1, 0, 1], 5];
  await phone.hold([0, 0, 0], 0, 90, 30);
  await tap();
  await phone.hold([0, -3, 1.5]);
  await tap();
  const { scene } = await modeller.hasElements(1);
  assert.ok(Math.hypot(...scene.elements[0].position.map((part, axis) => part - [0, -3, 1.5][axis])) < 0.01);
});

test("in a headset a controller is the disc, and its buttons are the remote's", async (t) => {
  const modeller = await start(t);
  const headset = await Phone.open(t, browser, modeller.page, "headset");
  await headset.enter();
  await headset.says("mode", "The controller is the disc");
  for (const face of HOUSE) {
    await headset.hold(...face);
    await headset.click("trigger");
  }
  await modeller.hasVolume(HOUSE_VOLUME, 1e-3);
  await headset.click("a-button");
  await modeller.hasElements(5);
  await headset.click("b-button");
  await headset.hold([0, -3, 1.5]);
  await headset.controller("squeeze", 1);
  await headset.hold([0, -2, 1.5]);
  await headset.controller("squeeze", 0);
  await modeller.hasVolume(HOUSE_VOLUME - 8 * 3.5, 1e-3);
  await headset.click("stick");
  await headset.says("hint", "Curved wall");
  await headset.click("thumbstick");
  await headset.says("hint", "[ Adjust ]");
  await headset.hold([7, -2, 5]);
  await headset.page.evaluate(() => window.device.position.set(0.1, 1, 0.1));
  await headset.picture("phone-headset");
});

test("with no WebXR the tilt turns the disc and a finger moves it, and one press roofs the walls", async (t) => {
  const modeller = await start(t);
  const phone = await Phone.open(t, browser, modeller.page, "plain");
  const sense = (alpha, beta) =>
    phone.page.evaluate((angles) => dispatchEvent(new DeviceOrientationEvent("deviceorientation", angles)), { alpha, beta, gamma: 0 });
  await phone.says("explanation", "no WebXR");
  await phone.tap("Start");
  await phone.says("mode", "no tilt is reported");
  for (let side = 0; side < 4; side++) {
    // Nobody holds a phone quite upright, or turns exactly.
    await sense((200 + 90 * side + [0, 4, -5, 3][side]) % 360, 78);
    if (side > 0) {
      await phone.page.waitForTimeout(1200);
      await phone.page.mouse.move(120, 330);
      await phone.page.mouse.down();
      await phone.page.mouse.move(245, 350, { steps: 3 });
      await phone.page.mouse.up();
    }
    await phone.tap("Place");
    await modeller.hasElements(side + 1);
  }
  await phone.says("mode", "Tilt and finger, as this browser has no WebXR");
  const walls = (await modeller.state()).scene.elements;
  assert.deepEqual(walls.map(({ normal }) => normal.map((part) => Math.round(1e6 * part) / 1e6 + 0)), [[0, -1, 0], [1, 0, 0], [0, 1, 0], [-1, 0, 0]]);
  const [width, depth] = [walls[1].position[0] - walls[3].position[0], walls[2].position[1] - walls[0].position[1]];
  assert.ok(width > 2 && depth > 2, `${width} × ${depth}`);

  await phone.tap("Face ▾");
  await phone.tap("Roof it");
  await phone.tap("Hip");
  await phone.page.getByLabel("Height").fill("3");
  await sense(110, 45);
  await phone.tap("Place");
  const [short, long] = [width, depth].sort((a, b) => a - b);
  await modeller.hasVolume(width * depth * 3 + (short * short * (3 * long - short)) / 12, 1e-3);
  await phone.page.waitForTimeout(500);
  await phone.picture("phone-tilt");
});

/** Wi-Fi that can lose what goes either way, and drop every connection. */
async function wifi(t, port) {
  const air = { loses: "", sockets: new Set(), drop: () => air.sockets.forEach((socket) => socket.destroy()) };
  const server = net.createServer((phone) => {
    const computer = net.connect(port, "127.0.0.1");
    for (const [from, to, way] of [[phone, computer, "up"], [computer, phone, "down"]]) {
      air.sockets.add(from);
      from.on("data", (data) => air.loses.includes(way) || to.write(data)).on("error", () => {});
      from.on("close", () => to.destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => (server.close(), air.drop()));
  return Object.assign(air, { port: server.address().port });
}

test("after lost Wi-Fi it is the same hand, and no press is lost or doubled", async (t) => {
  const modeller = await start(t);
  const air = await wifi(t, modeller.port);
  const phone = await Phone.open(t, browser, modeller.page.replace(`:${modeller.port}`, `:${air.port}`), "plain");
  const placeAt = async (height) => (await phone.page.getByLabel("Height").fill(`${height}`), phone.tap("Place"));
  await phone.tap("Start");
  await placeAt(1);
  await modeller.hasElements(1);
  // This press arrives, but the phone never learns so.
  air.loses = "down";
  await placeAt(2);
  await modeller.hasElements(2);
  air.loses = "up down";
  await placeAt(3);
  await phone.says("trouble", "Your presses are kept");
  await placeAt(4);
  air.loses = "";
  air.drop();
  await placeAt(5);
  const { scene } = await modeller.reaches(({ scene }) => scene.elements.at(-1).position[2] === 5);
  assert.deepEqual(scene.elements.map(({ position }) => position[2]), [1, 2, 3, 4, 5]);

  // A phone that sleeps long loads the page again.
  await phone.page.reload();
  await phone.tap("Start");
  await phone.tap("Undo");
  await modeller.hasElements(4);
});

test("two hands have their own undo, names stay text, and an audience watches", async (t) => {
  const modeller = await start(t, BLOCK);
  const phones = [await Phone.open(t, browser, modeller.page, "plain"), await Phone.open(t, browser, modeller.page, "plain")];
  const viewer = await Phone.open(t, browser, modeller.viewPage, "plain");
  await viewer.says("mode", "Watching");
  assert.equal(await viewer.page.getByRole("button").count(), 0);
  const INK = [43, 46, 54];
  await until(async () => (await viewer.picture("phone-watch", INK)) > 300);

  const name = "<img src=x><b>A";
  await phones[1].page.getByLabel("Your name").fill(name);
  for (const phone of phones) await phone.tap("Start");
  await phones[1].says("who", name);
  await phones[0].tap("Place");
  await modeller.hasElements(6);
  await phones[1].tap("Flip");
  await modeller.reaches(({ scene }) => scene.elements[5].normal[1] > 0.9);
  await phones[0].tap("Undo");
  await phones[0].says("notice", `Cannot undo "place": ${name} has changed it since`);
  for (const phone of phones) assert.equal(await phone.page.locator("img").count(), 0);
  await phones[1].tap("Undo");
  await modeller.reaches(({ scene }) => scene.elements[5].normal[1] < -0.9);
  await phones[0].tap("Undo");
  await modeller.hasElements(5);

  const stranger = await Phone.open(t, browser, `${modeller.page}0`, "plain");
  await stranger.says("trouble", "This code is no longer valid");
});
