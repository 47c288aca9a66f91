// A running modeller on loopback, and clients of its two sockets.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import WebSocket from "ws";

/** Far longer than anything takes, so that a fault fails rather than hangs. */
export const PATIENCE = 90_000;

/** The first answer of `look` that is not falsy. */
export async function until(look, describe = () => `${look}`) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(25)) {
    const found = await look();
    if (found) return found;
  }
  assert.fail(`it never came: ${await describe()}`);
}

export class Client {
  received = [];

  static async open(url, options) {
    const client = Object.assign(new Client(), { socket: new WebSocket(url, options) });
    client.socket.on("message", (data) => client.received.push(JSON.parse(data)));
    client.closed = new Promise((resolve) => client.socket.on("close", resolve));
    await once(client.socket, "open");
    client.socket.on("error", () => {});
    return client;
  }

  send(...messages) {
    messages.forEach((message) => this.socket.send(JSON.stringify(message)));
  }

  async next(type) {
    const found = await until(() => this.received.find((message) => message.type === type));
    return this.received.splice(this.received.indexOf(found), 1)[0];
  }
}

/** Starts it with `scene`, and ends it with the test. */
export async function start(test, scene = { version: 2 }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "planewright-"));
  fs.writeFileSync(path.join(folder, "scene.json"), JSON.stringify(scene));
  const flags = ["scene.json", "--headless", "--listen", "127.0.0.1:0", "--phone", "127.0.0.1:0"];
  const child = spawn(process.env.PLANEWRIGHT, flags, { cwd: folder, env: { ...process.env, PLANEWRIGHT_HOME: folder } });
  test.after(async () => {
    if (child.kill("SIGKILL")) await once(child, "exit");
    fs.rmSync(folder, { recursive: true });
  });
  let said = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (said += text));
  await until(() => said.includes("to go on"), () => said);
  const [, page, port, token] = said.match(/^phone: (https:\/\/127\.0\.0\.1:(\d+)\/#token=(\w+))$/m);
  const [, viewPage, viewToken] = said.match(/^to watch only: (\S+=(\w+))$/m);
  const host = await Client.open(said.match(/^listening on (\S+)/)[1]);
  const ca = fs.readFileSync(path.join(folder, "phone.pem"));

  const state = () => (host.send({ type: "get_scene" }), host.next("scene"));
  const reaches = (holds) =>
    until(
      async () => [await state()].find(holds),
      async () => JSON.stringify(await state()),
    );
  return {
    ...{ folder, said, page, port: Number(port), token, viewPage, viewToken, ca, state, reaches },
    connect: (code) => Client.open(`wss://127.0.0.1:${port}/?token=${code}`, { ca }),
    hasElements: (count) => reaches(({ scene }) => (scene.elements ?? []).length === count),
    hasVolume: (volume, share = 1e-6) => reaches(({ report }) => Math.abs(report.volume / volume - 1) < share),
  };
}

/** A block of 6 × 4 × 3 m. */
export const BLOCK = {
  version: 2,
  elements: [
    { position: [-3, 0, 1.5], normal: [-1, 0, 0] },
    { position: [3, 0, 1.5], normal: [1, 0, 0] },
    { position: [0, -2, 1.5], normal: [0, -1, 0] },
    { position: [0, 2, 1.5], normal: [0, 1, 0] },
    { position: [0, 0, 3], normal: [0, 0, 1] },
  ],
};
