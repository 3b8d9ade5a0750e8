// Units and the time zone belong to the browser, and reach dashboard/preferences.py as cookies.
(function () {
  const keep = (name, value) => {
    document.cookie = `formcurve_${name}=${encodeURIComponent(value)}; path=/; max-age=34560000; samesite=lax`;
  };
  keep("here", Intl.DateTimeFormat().resolvedOptions().timeZone || "");

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.preferences = {
    keep(system, speed, zone) {
      keep("units", system);
      keep("speed", speed);
      keep("zone", zone || "");
      return "Saved in this browser.";
    },
  };
})();
