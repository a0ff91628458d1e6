// The parts of forms and jobs that need no server.
(() => {
  const { current, go } = window.Sismoscopio;
  const dash = window.dash_clientside;

  // A slider's box hands over its value only as it loses the focus.
  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || !target.matches(".dash-range-slider-input")) return;
    target.blur();
    target.focus();
  });

  dash.forms = {
    // The slider is logarithmic. Moving it asks for a run; typing only moves it.
    // While the box is blank, it stands at the damping that the run in view used.
    slideDamping(power, typed, used) {
      const { triggered } = dash.callback_context;
      if (triggered.length === 1 && triggered[0].prop_id === "damping-slider.value") {
        const damping = 10 ** power;
        return [damping.toFixed(damping < 10 ? 1 : 0), dash.no_update, Date.now()];
      }
      const shown = Number(String(typed || used).replace(",", "."));
      const position = shown > 0 ? Math.min(Math.max(Math.log10(shown), 0), 3) : dash.no_update;
      return [dash.no_update, position, dash.no_update];
    },

    // The server puts the slider at the break that it used; only the user's own moves count.
    slideBreak(value, used) {
      if (value != null && Math.abs(value - used) > 1e-9) go({ break_at: String(value) }, { replace: Boolean(current().break_at) });
    },
    editRows(preset, _added, _removed, _changed, rows, id, presets) {
      const { triggered, triggered_id } = dash.callback_context;
      if (triggered.length !== 1) return [dash.no_update, dash.no_update];
      const { part } = triggered_id;
      if (part === "preset") return [structuredClone(presets[preset]) ?? dash.no_update, dash.no_update];
      if (part === "grid") return [dash.no_update, "edited"];
      const marked = window.dash_ag_grid.getApi(id).getSelectedNodes()[0]?.rowIndex ?? rows.length - 1;
      const edited = structuredClone(rows);
      if (part === "add") edited.splice(marked + 1, 0, { ...rows[marked] });
      else if (rows.length > 1) edited.splice(marked, 1);
      return [edited, "edited"];
    },
  };

  // A study's runs are drawn as they finish, but never over a drawing that is still on its way.
  let shownFraction, timer;
  function showRuns() {
    clearTimeout(timer);
    if (current().page !== "sensitivity") return;
    if (document.querySelector("#page [data-dash-is-loading]")) timer = setTimeout(showRuns, 100);
    else window.Sismoscopio.setProps("view", { data: { ...current(), nonce: Math.random() } });
  }

  dash.jobs = {
    running(busy) {
      if (!busy) showRuns();
      return [!busy, busy ? "busy" : ""];
    },
    advanced: (fraction) => void (fraction > 0 && fraction !== shownFraction && showRuns((shownFraction = fraction))),
    finished({ project, run, download, view }) {
      if (view && project === current().project) go(view);
      if (download === "new") dash.view.arrive({ project, page: "sequence" });
      else if (download && project === current().project) dash.view.arrive({ project });
      // Clusters are numbered anew in each set of locations.
      if (run && project === current().project) go({ set: run, cluster: "" }, { keepPage: true });
    },
  };
})();
