// The browser's half of dashboard/navigation.py: links within Formcurve draw only the page.
(function () {
  let visits = 0;
  const here = () => location.pathname + location.search;
  // The count makes each visit a change, so that visiting the same address draws it afresh.
  const visit = () => ({ address: here(), count: ++visits });
  const draw = () => window.dash_clientside.set_props("address", { data: visit() });

  function open(address) {
    if (address !== here()) {
      history.pushState(null, "", address);
      window.scrollTo(0, 0);
    }
    draw();
  }

  function remember(address) {
    if (address?.split("?")[0] === location.pathname) {
      history.replaceState(null, "", address);
    }
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="/"]:not([download])');
    const modified = event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
    if (link && !modified) {
      event.preventDefault();
      open(link.getAttribute("href"));
    }
  });
  window.addEventListener("popstate", draw);

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.formcurve = {
    visit,
    remember,
    redirect({ address, draw }) {
      if (draw) {
        open(address || here());
      } else {
        remember(address);
      }
    },
    entitle(title) {
      document.title = `${title} · Formcurve`;
      for (const link of document.querySelectorAll(".masthead nav a")) {
        link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
      }
    },
  };
})();
