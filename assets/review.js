// Pinning a chart (dashboard/components/pinning.py), and presenting a review.
(function () {
  const set = (id, props) => window.dash_clientside.set_props(id, props);

  function pin(button) {
    const chart = button.closest(".card").querySelector(".dash-graph, table[id]");
    set("pin-place", { data: { address: location.pathname + location.search, chart: chart.id, at: Date.now() } });
  }

  const stage = () => document.querySelector("#slides.presenting");

  function show(position) {
    const slides = [...stage().querySelectorAll(".slide")];
    const shown = Math.min(Math.max(position, 0), slides.length - 1);
    slides.forEach((slide, n) => slide.classList.toggle("shown", n === shown));
    stage().dataset.position = shown;
    stage().querySelector(".slide-count").textContent = `${shown + 1} of ${slides.length}`;
    stage().scrollTo(0, 0);
    window.dispatchEvent(new Event("resize"));
  }

  function present() {
    const slides = document.getElementById("slides");
    slides.classList.add("presenting");
    slides.requestFullscreen?.().catch(() => {}); // it covers the window even if that is refused
    slides.focus();
    show(0);
  }

  function leave() {
    stage()?.classList.remove("presenting");
    if (document.fullscreenElement) document.exitFullscreen();
    window.dispatchEvent(new Event("resize"));
  }

  const step = (by) => show(Number(stage().dataset.position) + by);
  const actions = { pin, present, leave, back: () => step(-1), on: () => step(1) };
  const keys = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, Home: -999, End: 999 };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-action]");
    if (button) actions[button.dataset.action](button);
    if (event.target.closest("#pin-form a")) set("pin-dialogue", { opened: false });
  });
  document.addEventListener("keydown", (event) => {
    if (!stage()) return;
    if (event.key === "Escape") leave();
    if (event.key in keys) {
      event.preventDefault();
      step(keys[event.key]);
    }
  });
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || leave());
})();
