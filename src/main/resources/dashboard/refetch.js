// Keeps a copy of a resource that is too large to come with every event.

const SHORTEST_PAUSE = 700;

/** The pause grows with the answer, so that a slow link or a large campaign is not swamped. */
const CHARACTERS_PER_MILLISECOND = 200;

/**
 * Returns the function to call when the resource may have changed. Calls that come during a fetch
 * or the pause after it lead to one more fetch.
 * @template Data
 * @param {string} address
 * @param {(data: Data | null) => void} changed gets null where there is no content
 * @param {AbortSignal} signal
 */
export function refetcher(address, changed, signal) {
  let wanted = false;
  let busy = false;
  let last = "";
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    while (wanted && !signal.aborted) {
      wanted = false;
      const text = await fetch(address, { signal })
        .then((response) => (response.ok ? response.text() : null))
        .catch(() => null);
      // After a failure the copy stands: the feed reports the outage, and asks again after it.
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
