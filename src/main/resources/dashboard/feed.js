// Follows one of the service's event streams, and knows when its data cannot be trusted.

/** The service sends something every 2 s. */
const LONGEST_SILENCE = 6000;
const RETRY_AFTER = 1000;

/**
 * Why the data is not current. `status` is that of the service's answer, if it gave one.
 * @typedef {{why: string, status?: number}} Trouble
 */

/**
 * @template Data
 * @typedef {object} Listener
 * @property {(data: Data) => void} changed
 * @property {() => void} confirmed the last data is still current
 * @property {(trouble: Trouble) => void} lost
 */

/**
 * Reconnects until the signal ends it. A hidden tab lets go of its connection, since a browser
 * allows only six to a host.
 * @template Data
 * @param {string} stream
 * @param {string} resource the same data as a plain request, which tells why a stream failed
 * @param {Listener<Data>} listener
 * @param {AbortSignal} signal
 */
export function follow(stream, resource, listener, signal) {
  /** @type {EventSource | undefined} */
  let source;
  let timer = 0;

  function disconnect() {
    source?.close();
    source = undefined;
    clearTimeout(timer);
  }

  function expectMore() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      listener.lost({ why: "the service has gone silent" });
      connect();
    }, LONGEST_SILENCE);
  }

  function connect() {
    disconnect();
    const own = (source = new EventSource(`${stream}?ping=true`));
    let heard = false;
    let open = false;
    expectMore();
    own.addEventListener("open", () => (open = true));
    own.addEventListener("message", (event) => {
      heard = true;
      expectMore();
      listener.changed(JSON.parse(event.data));
    });
    own.addEventListener("ping", () => {
      expectMore();
      if (heard) listener.confirmed();
    });
    own.addEventListener("unavailable", (event) => {
      expectMore();
      listener.lost({ why: JSON.parse(event.data).error });
    });
    own.addEventListener("error", async () => {
      own.close();
      const trouble = open
        ? { why: "the connection to the service was lost" }
        : await ask(resource);
      if (source !== own) return;
      listener.lost(trouble);
      clearTimeout(timer);
      timer = setTimeout(connect, RETRY_AFTER);
    });
  }

  function followVisibility() {
    if (!document.hidden) return connect();
    disconnect();
    listener.lost({ why: "updates pause while this tab is hidden" });
  }

  document.addEventListener("visibilitychange", followVisibility, { signal });
  signal.addEventListener("abort", disconnect);
  followVisibility();
}

/**
 * @param {string} resource
 * @returns {Promise<Trouble>}
 */
async function ask(resource) {
  try {
    const response = await fetch(resource, { signal: AbortSignal.timeout(LONGEST_SILENCE) });
    const { error } = await response.json().catch(() => ({}));
    return { why: error ?? "the service's updates do not arrive", status: response.status };
  } catch {
    return { why: "the service does not answer" };
  }
}
