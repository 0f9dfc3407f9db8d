const REFUSED = "The browser will not keep the screen on. Turn off the phone's automatic lock, or sensing will pause.";

/** The browser drops the lock whenever the page is hidden. Some versions of Safari give it back only on a tap. */
export async function keepScreenOn({ signal, warn }) {
  let lock = null;

  function keep(given) {
    lock?.release();
    lock = given;
    if (signal.aborted) lock?.release();
    warn(lock ? null : REFUSED);
  }

  async function hold() {
    if (document.hidden || (lock && !lock.released)) return;
    keep(await navigator.wakeLock?.request("screen").catch(() => null));
  }

  document.addEventListener("visibilitychange", hold, { signal });
  document.addEventListener("click", hold, { signal });
  signal.addEventListener("abort", () => lock?.release());
  await hold();
}
