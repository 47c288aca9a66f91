// The socket to the modeller, which comes back by itself after sleep or lost Wi-Fi.

/** The code with which the modeller sends a client away for good. */
const DISMISSED = 4001;

/** In milliseconds: between two questions to the modeller, and of silence after which the socket counts as dead. */
const HEARTBEAT = 2000;
const PATIENCE = 7000;

/** While more than this many bytes are unsent, poses are left out. */
const BACKLOG = 2048;

/**
 * @typedef {object} Listener
 * @property {() => void} opened
 * @property {(message: any) => void} received
 * @property {(trouble: string, isFinal: boolean) => void} closed
 */

export class Link {
  /** @type {WebSocket | null} */
  #socket = null;
  #heardAt = 0;
  /** The model of a large scene takes long to arrive, and nothing else is heard meanwhile. */
  #patience = PATIENCE;
  #failures = 0;
  #hasEnded = false;
  #retry = 0;
  #query;
  #listener;

  /** @param {string} token @param {Listener} listener */
  constructor(token, listener) {
    this.#query = `?token=${encodeURIComponent(token)}`;
    this.#listener = listener;
    setInterval(() => this.#beat(), HEARTBEAT);
    // A hidden page is soon frozen, with its socket half open.
    document.addEventListener("visibilitychange", () => (document.hidden ? this.#drop() : this.#connect()));
    addEventListener("online", () => this.#connect());
    this.#connect();
  }

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  get isCongested() {
    return (this.#socket?.bufferedAmount ?? 0) > BACKLOG;
  }

  /** @param {object} message */
  send(message) {
    if (this.isOpen) this.#socket?.send(JSON.stringify(message));
  }

  #connect() {
    clearTimeout(this.#retry);
    if (this.#socket || this.#hasEnded || document.hidden) return;
    const socket = new WebSocket(`wss://${location.host}/${this.#query}`);
    [this.#socket, this.#heardAt] = [socket, performance.now()];
    socket.onopen = () => {
      this.send({ type: "subscribe" });
      this.#listener.opened();
    };
    socket.onmessage = ({ data }) => {
      [this.#heardAt, this.#failures] = [performance.now(), 0];
      this.#listener.received(JSON.parse(data));
    };
    socket.onclose = ({ code, reason }) => (code === DISMISSED ? this.#end(reason) : this.#recover());
  }

  /** The modeller answers every `subscribe`, if only with no change. */
  #beat() {
    if (!this.#socket) return;
    if (performance.now() - this.#heardAt < this.#patience) return this.send({ type: "subscribe" });
    if (this.isOpen && this.#failures > 0) this.#patience = Math.min(2 * this.#patience, 8 * PATIENCE);
    this.#recover();
  }

  #drop() {
    const socket = this.#socket;
    this.#socket = null;
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
  }

  #recover() {
    this.#drop();
    this.#listener.closed("Reconnecting to the computer…", false);
    this.#retry = setTimeout(() => this.#connect(), Math.min(200 * 2 ** this.#failures, 3000));
    if (this.#failures++ > 0) void this.#askWhy();
  }

  /** A browser hides why a socket was refused. */
  async #askWhy() {
    try {
      const answer = await fetch(`admission${this.#query}`);
      const text = await answer.text();
      if (answer.status === 401) this.#end(text);
      else if (!answer.ok && !this.isOpen) this.#listener.closed(text, false);
    } catch {
      // The computer is out of reach, which the page says already.
    }
  }

  /** @param {string} reason */
  #end(reason) {
    this.#hasEnded = true;
    this.#drop();
    this.#listener.closed(reason, true);
  }
}
