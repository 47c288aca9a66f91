// Who gets in on the phones' port, and what they are sent, with someone else's TLS, WebSocket and QR reader.

import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import https from "node:https";
import net from "node:net";
import { test } from "node:test";

import jsQR from "jsqr";

import { BLOCK, start, until } from "./modeller.mjs";

const facingEast = (hand, position) => ({ type: "pose", hand, device: "d", position, rotation: [0.5, 0.5, 0.5, 0.5] });
const press = (hand, button, pressed = true) => ({ type: "button", hand, device: "d", button, pressed });

function volumeOf({ vertices, triangles }) {
  const product = ([a, b, c]) => [0, 1, 2].reduce((sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0);
  return triangles.reduce((sum, corners) => sum + product(corners.map((corner) => vertices[corner])) / 6, 0);
}

test("the terminal's QR code holds the link, and each run has new tokens and a private key", async (t) => {
  const [first, second] = [await start(t), await start(t)];
  const lines = first.said.split("\n").filter((line) => /^[ ▀▄█]{20,}$/.test(line));
  const [width, height] = [4 * lines[0].length, 8 * lines.length];
  const pixels = Uint8ClampedArray.from({ length: 4 * width * height }, (_, at) => {
    const [x, y] = [Math.floor(((at >> 2) % width) / 4), Math.floor((at >> 2) / width / 4)];
    return (y % 2 ? "▄█" : "▀█").includes(lines[y >> 1][x]) ? 0 : 255;
  });
  assert.equal(jsQR(pixels, width, height, { inversionAttempts: "dontInvert" }).data, first.page);
  const tokens = [first, second].flatMap(({ token, viewToken }) => [token, viewToken]);
  assert.ok(new Set(tokens).size === 4 && tokens.every((token) => /^[0-9a-f]{32}$/.test(token)));
  assert.equal(fs.statSync(`${first.folder}/phone.pem`).mode & 0o777, 0o600);
});

test("the socket needs the whole token, and only the page's own files are served", async (t) => {
  const { connect, token, port, ca } = await start(t);
  for (const wrong of ["", token.slice(1), `${token}0`, "0".repeat(32)]) await assert.rejects(connect(wrong), /401/);
  for (const [path, status] of [["/", 200], ["/main.js", 200], ["/phone.pem", 404], ["/../scene.json", 404], ["/admission", 401]]) {
    const [answer] = await once(https.get({ host: "127.0.0.1", port, path, ca }), "response");
    assert.equal(answer.resume().statusCode, status, path);
  }
});

test("a subscriber gets the whole model and then what changed, and a viewer changes nothing", async (t) => {
  const shed = { elements: [{ box: { min: [20, 0, 0], max: [22, 2, 2] } }] };
  const modeller = await start(t, { ...BLOCK, segments: [shed] });
  const [viewer, builder] = [await modeller.connect(modeller.viewToken), await modeller.connect(modeller.token)];
  viewer.send({ type: "subscribe" });
  const { buildings } = await viewer.next("model");
  const [small, large] = buildings.sort((a, b) => volumeOf(a) - volumeOf(b));
  assert.deepEqual(buildings.map((own) => [Math.round(volumeOf(own)), own.vertices.length, own.edges.length]), [[8, 8, 12], [72, 8, 12]]);

  const tries = [facingEast("a", [1, 0, 1]), press("a", "A"), press(undefined, "One"), { type: "studio", profile: {} }];
  viewer.send(...tries);
  for (const refused of tries) assert.match((await viewer.next("error")).message, /only for watching/, refused.type);

  builder.send(facingEast("a", [3, 0, 1.5]), press("a", "B"), facingEast("a", [4, 0, 1.5]), press("a", "B", false));
  const moved = await until(async () => [await viewer.next("model")].find((own) => Math.abs(volumeOf(own.buildings[0]) - 84) < 1e-6));
  assert.deepEqual([moved.buildings.map(({ id }) => id), moved.removed], [[large.id], []]);
  builder.send(facingEast("a", [21, 1, 1]), press("a", "One"));
  await until(async () => (await viewer.next("model")).removed.includes(small.id));
  await modeller.hasVolume(84);
});

test("an undo that another hand's edit blocks is answered with the reason", async (t) => {
  const modeller = await start(t);
  const client = await modeller.connect(modeller.token);
  client.send(facingEast("a", [3, 0, 1]), press("a", "A"), facingEast("b", [3, 0, 1]), press("b", "Two"), press("a", "Minus"));
  assert.equal((await client.next("error")).message, 'Cannot undo "place": b has changed it since');
});

test("a viewer that reads nothing, and connections that say nothing, delay nobody", async (t) => {
  const modeller = await start(t, { ...BLOCK, finish: [{ scheme: "combined", radius: 0.3, levels: 4 }] });
  const silent = Array.from({ length: 20 }, () => net.connect(modeller.port, "127.0.0.1").on("error", () => {}));
  const silenceEnded = Promise.all(silent.map((socket) => new Promise((resolve) => socket.on("close", resolve))));
  const [stalled, builder] = [await modeller.connect(modeller.viewToken), await modeller.connect(modeller.token)];
  stalled.send({ type: "subscribe" });
  stalled.socket.pause();
  builder.send({ type: "subscribe" }, facingEast("a", [3, 0, 1.5]), press("a", "B"));
  for (let step = 1; step <= 40; step++) {
    builder.send(facingEast("a", [3 + step, 0, 1.5]));
    await builder.next("model");
  }
  await silenceEnded;
  stalled.socket.terminate();
  await modeller.reaches(({ scene }) => scene.elements[1].position[0] > 42);
});

test("sockets, hands and the size of a message are bounded", async (t) => {
  const modeller = await start(t);
  const builders = [];
  while (builders.length < 32) builders.push(await modeller.connect(modeller.token));
  await assert.rejects(modeller.connect(modeller.token), /503/);
  await modeller.connect(modeller.viewToken);

  builders[0].send(...Array.from({ length: 33 }, (_, hand) => facingEast(`${hand}`, [0, 0, 1])));
  assert.match((await builders[0].next("error")).message, /32 already/);
  builders[1].socket.send("x".repeat(200_000));
  await builders[1].closed;
  await until(() => modeller.connect(modeller.token).catch(() => null));
});
