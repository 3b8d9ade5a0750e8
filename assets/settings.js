// The browser's half of dashboard/analysis_page/page.py: a control writes to its page's query.
(function () {
  function choose(control, value) {
    const [page, name] = control.split("-");
    const held = window.dash_component_api.getLayout(`${page}-query`);
    if (!held) return;
    const query = new URLSearchParams(held.props.value);
    const text = [value ?? ""].flat().join(",");
    if (query.get(name) === text) return;
    query.set(name, text);
    window.dash_clientside.set_props(`${page}-query`, { value: query.toString() });
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.settings = {
    choose: (value) => choose(window.dash_clientside.callback_context.inputs_list[0].id, value),
  };
  // A button can make a choice too, with data-setting="<page>-<name>" and its value.
  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-setting]");
    if (button) choose(button.dataset.setting, button.value);
  });
})();
