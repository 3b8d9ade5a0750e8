// Pinning a chart (dashboard/components/pinning.py), and presenting a review.
(function () {
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const children = (node) => [node?.props?.children].flat(Infinity).filter((child) => child?.props);
  const holds = (node, id) => node.props.id === id || children(node).some((child) => holds(child, id));

  // The innermost card around the component with this id, as Dash holds it.
  function cardAround(node, id) {
    const inner = children(node).find((child) => holds(child, id));
    return inner && (cardAround(inner, id) || (/\bcard\b/.test(inner.props.className) ? inner : null));
  }

  function pin(button) {
    const card = button.closest(".card");
    const chart = card.querySelector(".dash-graph, table[id]");
    const finding = card.querySelector(".lead") || document.querySelector("main .finding");
    set("pin-card", { data: cardAround(window.dash_component_api.getLayout("page"), chart.id) });
    set("pin-place", {
      data: {
        address: location.pathname + location.search,
        finding: finding?.textContent || "",
        simulated: [...document.querySelectorAll("main .badge")].some((badge) => /^Simulated/.test(badge.textContent)),
        at: Date.now(),
      },
    });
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
