// The browser's half of dashboard/components/jobs.py.
(function () {
  const signalled = new Set();
  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.jobs = {
    // Several polls may find a job done. A second redrawing would undo what the user did meanwhile.
    signalOnce(endings) {
      for (const { scope, panel } of endings.filter(Boolean)) {
        if (signalled.has(panel)) continue;
        signalled.add(panel);
        window.dash_clientside.set_props(`${scope}-job-ended`, { value: panel });
      }
    },
  };
})();
