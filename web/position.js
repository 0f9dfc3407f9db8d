const REFUSED = "Location access was refused. Allow it in the site's and the phone's settings.";

export async function sensePosition({ signal, give, warn }) {
  let isLost = false;

  function onFix({ timestamp, coords }) {
    if (document.hidden) return;
    if (isLost) warn(null);
    isLost = false;
    give({ fixes: [{ t: timestamp / 1000, lat: coords.latitude, lon: coords.longitude, accuracy_m: coords.accuracy }] });
  }

  function onError(error) {
    isLost = true;
    warn(error.code === error.PERMISSION_DENIED ? REFUSED : "There is no position yet.");
  }

  const watch = navigator.geolocation.watchPosition(onFix, onError, { enableHighAccuracy: true });
  signal.addEventListener("abort", () => navigator.geolocation.clearWatch(watch));
}
