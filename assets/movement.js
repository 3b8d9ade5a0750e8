// The curves behind a cell of the confusion matrix open below it, which may be out of sight.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.movement = {
  revealCell() {
    if (!document.activeElement.closest("#movement-confusion")) return;
    setTimeout(() => document.getElementById("movement-opened")?.scrollIntoView({ block: "nearest" }), 100);
  },
};
