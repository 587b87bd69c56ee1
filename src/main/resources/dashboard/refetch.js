// Keeps a copy of a resource that is too large to come with every event.

const SHORTEST_PAUSE = 700;
const PATIENCE = 60_000;

/** The pause grows with the answer, so that a slow link or a large campaign is not swamped. */
const CHARACTERS_PER_MILLISECOND = 200;

/**
 * Returns the function to call on each sign of life from the service, with whether the resource may
 * have changed. Changes during a fetch or the pause after it lead to one more fetch.
 * @template Data
 * @param {string} address
 * @param {(data: Data | null) => void} changed gets null where there is no content
 * @param {AbortSignal} signal
 */
export function refetcher(address, changed, signal) {
  let wanted = false;
  let busy = false;
  let last = "";
  let failed = false;
  return async (/** @type {boolean} */ mayHaveChanged) => {
    wanted ||= mayHaveChanged || failed;
    if (busy) return;
    busy = true;
    while (wanted && !signal.aborted) {
      wanted = false;
      const text = await fetch(address, { signal: AbortSignal.timeout(PATIENCE) })
        .then((response) => (response.ok ? response.text() : null))
        .catch(() => null);
      // The copy stands after a failure; it is the feed that reports an outage.
      failed = text === null;
      if (text !== null && text !== last) {
        last = text;
        changed(text === "" ? null : JSON.parse(text));
      }
      const pause = SHORTEST_PAUSE + last.length / CHARACTERS_PER_MILLISECOND;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
    busy = false;
  };
}
