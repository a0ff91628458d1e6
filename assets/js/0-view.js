// The URL is the one record of what is shown. Everything that changes the view calls `Sismoscopio.go`.
// Scripts load in the order of their names, and the others need this one.
window.dash_clientside = window.dash_clientside || {};
window.Sismoscopio = (() => {
  const SELECTION = ["lasso", "from", "to", "until", "magnitude", "depth", "cluster", "rms", "gap", "inside"];
  const SECTION = ["line", "swath", "scale"];
  // A zoom lapses when what it was a zoom of changes.
  const FRAMED_BY = { "zoom-map": ["extent"], "zoom-along": SECTION, "zoom-across": SECTION, "zoom-stations-map": ["event"], "zoom-wadati": ["form", "event"] };
  Object.assign(FRAMED_BY, { "zoom-regression": ["x", "y"], "zoom-residuals": ["x", "y"], "zoom-compared": ["kind"], "zoom-by-distance": ["calibrated"] });
  Object.assign(FRAMED_BY, { "zoom-records": ["event", "align", "components", "rows"], rows: ["event", "components"], "zoom-fourier": ["event", "spectrum"] });
  for (const plane of ["amplitudes", "spectrum", "envelopes", "pair"]) FRAMED_BY[`zoom-${plane}`] = ["event", "station", "rows"];
  for (const plane of ["fault-map", "fault-along", "fault-across"]) FRAMED_BY[`zoom-${plane}`] = ["plane_number"];
  for (const plane of ["coulomb-map", "coulomb"]) FRAMED_BY[`zoom-${plane}`] = ["source", "target"];
  Object.assign(FRAMED_BY, { hand: ["event"], leave_out: ["event"], set_aside: ["event"] });
  for (const plane of ["scenario-map", "traces"]) FRAMED_BY[`zoom-${plane}`] = ["event"];
  for (const plane of ["course", "history", "week-map"]) FRAMED_BY[`zoom-${plane}`] = ["forecast.as_of", "forecast.main_shock", "horizon"];
  for (const key of ["left", "right", "zoom-trial", "zoom-trial-map"]) FRAMED_BY[key] = ["study"];
  for (const plane of ["study", "tornado"]) FRAMED_BY[`zoom-${plane}`] = ["study", "outcome", "against"];
  // So does a break, which is in the units of x.
  FRAMED_BY.break_at = ["x"];
  // A task takes over the Data page until it is done, or the user goes elsewhere.
  const NO_TASK = { task: "", upload: "" };
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const actions = {};
  let published = {};

  function current() {
    return { ...Object.fromEntries(new URLSearchParams(location.search)), page: location.pathname.slice(1) };
  }

  function address({ page, ...values }) {
    const query = new URLSearchParams(Object.entries(values).filter(([, value]) => value));
    return `/${page}?${query.toString().replaceAll("%2C", ",").replaceAll("%3A", ":")}`;
  }

  // `keepPage` spares a form whose values made the new locations; `rebuild` is for changed data.
  function publish({ keepPage = false, rebuild = false } = {}) {
    const view = current();
    const changed = (key) => view[key] !== published[key];
    const formIsStale = changed("set") && !keepPage && document.querySelector("[data-form-of-set]");
    setProps("view", { data: rebuild ? { ...view, nonce: Math.random() } : view });
    if (rebuild || changed("page") || changed("project") || changed("task") || changed("study") || formIsStale) setProps("page-key", { data: Math.random() });
    if (rebuild || changed("project") || changed("set")) {
      setProps("shown-in-bar", { data: { project: view.project, set: view.set, nonce: Math.random() } });
    }
    for (const link of document.querySelectorAll("#rail a")) {
      link.href = address({ ...view, ...NO_TASK, tab: "", page: link.dataset.page });
      link.ariaCurrent = link.dataset.page === view.page ? "page" : null;
    }
    published = view;
  }

  function show(view, options = {}) {
    const moves = address(view) !== address(current());
    if (moves) history[options.replace ? "replaceState" : "pushState"](null, "", address(view));
    if ((moves && !options.quiet) || options.rebuild) publish(options);
  }

  function go(changes, options) {
    const before = current();
    const view = { ...before, ...changes };
    for (const [zoom, keys] of Object.entries(FRAMED_BY)) {
      if (keys.some((key) => (view[key] ?? "") !== (before[key] ?? ""))) delete view[zoom];
    }
    show(view, options);
  }

  const closeNotice = () => setProps("notice", { children: null });

  function encode(id, value) {
    if (id.kind === "range") {
      // A handle at its end is no limit: other locations may reach past it.
      const ends = id.default.split(",").map(Number);
      return value.map((limit, side) => (limit === ends[side] ? "" : limit)).join(",").replace(/^,$/, "");
    }
    if (id.kind === "list") return (value ?? []).join("|");
    const text = id.kind === "switch" ? (value.length ? "on" : "off") : String(value ?? "").trim();
    return text === id.default ? "" : text;
  }

  function decode(id, text) {
    const value = text || id.default;
    if (id.kind === "switch") return value === "off" ? [] : ["on"];
    if (id.kind === "number") return Number(value);
    if (id.kind === "list") return value.split("|").filter(Boolean);
    if (id.kind !== "range") return value;
    return id.default.split(",").map((end, side) => Number(value.split(",")[side] || end));
  }

  window.dash_clientside.view = {
    start: () => void setTimeout(publish),
    fromServer: ({ nonce, ...changes }) => go(changes),
    // After a small change to the data, for which the page stays as it is.
    redraw({ nonce }) {
      const view = current();
      setProps("view", { data: { ...view, nonce } });
      setProps("shown-in-bar", { data: { project: view.project, set: view.set, nonce } });
    },

    // After a change to the data. Another project has nothing of this one's view.
    arrive({ nonce, ...changes }) {
      if (changes.project === current().project) go({ ...NO_TASK, ...changes }, { rebuild: true });
      else show({ page: current().page, ...changes }, { rebuild: true });
    },
    fromControls() {
      const { inputs_list, triggered } = window.dash_clientside.callback_context;
      // All of them report at once when a page appears, with values that came from the URL.
      if (triggered.length !== 1) return;
      const { key, kind } = window.dash_clientside.callback_context.triggered_id ?? {};
      const control = inputs_list[0].find(({ id }) => id.key === key && id.kind === kind);
      // A slider under a box only follows what is typed there, which need not be a number.
      if (kind === "number" && Object.is(control.value ?? NaN, decode(control.id, current()[key]))) return;
      // A slider passes through many values, which Back need not.
      if (control) go({ [key]: encode(control.id, control.value) }, { replace: control.id.kind === "number" });
    },
    toControls(view) {
      const { states_list, outputs_list } = window.dash_clientside.callback_context;
      for (const { id, value } of states_list[0]) {
        const wanted = decode(id, view[id.key]);
        if (encode(id, value) !== (view[id.key] ?? "") && !Number.isNaN(wanted)) setProps(id, { value: wanted });
      }
      const panels = outputs_list.map(({ id }) => id);
      return panels.map(({ panel, of, default: first }) => {
        const names = panels.filter((other) => other.of === of).flatMap((other) => other.panel.split(" "));
        return !panel.split(" ").includes(names.includes(view[of]) ? view[of] : first);
      });
    },
    chooseProject(project) {
      if (project && project !== current().project) show({ page: current().page, project });
    },
    chooseSet(chosen) {
      const set = chosen === "catalogue" ? "" : chosen;
      // Clusters are numbered anew in each set of locations.
      if (chosen && set !== (current().set ?? "")) go({ set, cluster: "" });
    },
  };

  Object.assign(actions, {
    "clear-selection": () => go(Object.fromEntries(SELECTION.map((key) => [key, ""]))),
    task: ({ dataset }) => go({ ...NO_TASK, page: "data", task: dataset.task ?? "" }),
    go: ({ dataset }) => go(JSON.parse(dataset.view)),
    "close-event": () => go({ event: "" }),
    "close-notice": closeNotice,
    language(button) {
      document.cookie = `language=${button.lang}; path=/; max-age=31536000; samesite=lax`;
      location.reload();
    },
  });

  document.addEventListener("click", (click) => {
    const target = click.target.closest?.("[data-action], [data-page], [data-project]");
    if (!target || click.ctrlKey || click.metaKey || click.shiftKey) return;
    click.preventDefault();
    const { action, page, project } = target.dataset;
    if (action) return actions[action](target);
    closeNotice();
    return project ? show({ page: "sequence", project }) : go({ ...NO_TASK, page, tab: page === current().page ? current().tab : "" });
  });
  window.addEventListener("popstate", () => publish());

  return { actions, current, go, setProps, show };
})();
