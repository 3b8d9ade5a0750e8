// Turns Plotly's report of a drag on any of the Session page's time axes into one zoom.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.session = {
  zoom(change) {
    const moved = (part) => Object.entries(change || {}).find(([key]) => key[0] === "x" && key.endsWith(part));
    if (moved(".autorange")) return null;
    const [start, end] = [moved(".range[0]"), moved(".range[1]")];
    return start && end ? [start[1], end[1]] : window.dash_clientside.no_update;
  },
  // A new note is about the stretch on show.
  stretch: (zoom) => (zoom ? zoom.map((minute) => Math.round(minute * 10) / 10) : ["", ""]),
};
