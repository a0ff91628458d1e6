// What the user does to a figure becomes a change of the view. `layout.meta.plane` says what the axes are.
(() => {
  const { actions, current, go, paint, setProps } = window.Sismoscopio;
  const MOST_VERTICES = 48;
  const plots = document.getElementsByClassName("js-plotly-plot");
  const windows = new WeakMap();
  const tools = new Map();
  const painted = new Map();
  let revision = 0;

  // Plotly gives the times of a date axis as text, in no time zone, or as milliseconds.
  const toMs = (plot, value) => (typeof value === "number" ? value : plot._fullLayout.xaxis.d2c(value));
  const toTime = (ms) => new Date(ms).toISOString().slice(0, 19).replace("T", " ");

  // Plotly would take milliseconds into the browser's time zone; text it leaves as it is.
  const inUtc = (values) => Array.from(paint.numbers(values), (ms) => (Number.isFinite(ms) ? new Date(ms).toISOString().slice(0, -1) : null));
  const dated = (trace, { xaxis }) => (xaxis?.type === "date" ? { ...trace, x: inUtc(trace.x) } : trace);
  const nameOf = (plot) => plot.closest(".event-graph")?.id;

  // To a ten-thousandth of what is in sight.
  function rounded(values, axis) {
    const [low, high] = axis.range.map(axis.r2l);
    const decimals = Math.min(Math.max(Math.ceil(-Math.log10(Math.abs(high - low) / 1e4)), 0), 12);
    return values.map((value) => Number(value.toFixed(decimals)));
  }

  // Only the outline travels to the server, not the points in it.
  const thinned = (values, axis) => rounded(values.filter((_, index) => index % Math.ceil(values.length / MOST_VERTICES) === 0), axis);

  function outlined(plot, x, y) {
    const { plane, set, section, axes } = plot.layout.meta;
    const { xaxis, yaxis } = plot._fullLayout;
    go({ lasso: JSON.stringify({ plane: axes ? "values" : plane, set, section, axes, x: thinned(x, xaxis), y: thinned(y, yaxis) }) });
  }

  // Plotly would report a lasso a tenth of a second later.
  function followLasso(plot, press) {
    if (plot._fullLayout.dragmode !== "lasso" || !plot.layout.meta?.home || press.button || !press.target.matches(".nsewdrag")) return;
    const [{ left, top }, { xaxis, yaxis }] = [press.target.getBoundingClientRect(), plot._fullLayout];
    const [path, drag] = [[press], new AbortController()];
    const along = (axis, pixel) => axis.p2l(Math.min(Math.max(pixel, 0), axis._length));
    const far = (one, other, px) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) > px;
    const options = { capture: true, signal: drag.signal };
    document.addEventListener("pointermove", (move) => far(move, path.at(-1), 2) && path.push(move), options);
    document.addEventListener("pointercancel", () => drag.abort(), options);
    document.addEventListener("pointerup", () => {
      drag.abort();
      if (path.length < 3 || !path.some((point) => far(point, press, 8))) return;
      outlined(plot, path.map(({ clientX }) => along(xaxis, clientX - left)), path.map(({ clientY }) => along(yaxis, clientY - top)));
    }, options);
  }

  function selected(plot, selection) {
    const range = selection?.range;
    if (!range) return;
    // The server's figure shows the selection, so Plotly's own goes.
    setTimeout(() => window.Plotly.update(plot, { selectedpoints: null }, { selections: [] }));
    const [x, y] = [range.x.map((value) => toMs(plot, value)), range.y];
    if (plot.layout.meta.plane === "time") return go({ from: toTime(Math.min(...x)), to: toTime(Math.max(...x) + 999), until: "" });
    outlined(plot, [x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]]);
  }

  function relaidOut(plot, changes) {
    const keys = Object.keys(changes);
    if (plot.layout.meta.plane === "map" && keys.some((key) => key.startsWith("shapes")) && plot.layout.shapes?.length) {
      const { x0, y0, x1, y1 } = plot.layout.shapes.at(-1);
      if (plot.layout.dragmode === "drawline") tools.delete(nameOf(plot));
      go({ line: [x0, y0, x1, y1].map((degrees) => degrees.toFixed(5)).join(",") });
    }
    if (changes.dragmode) tools.set(nameOf(plot), changes.dragmode);
    // At true scale Plotly crops a figure that is resized.
    if (changes.autosize) reframe(plot);
    if (keys.some((key) => /^[xy]axis\.range\[/.test(key))) {
      const { xaxis, yaxis } = plot._fullLayout;
      zoomTo(plot, [xaxis, yaxis].flatMap((axis) => rounded(axis.range.map(axis.r2l), axis)).join(","));
    }
  }

  // The zoom is in the URL, by plane, so figures of one plane share it. The server need not hear of it.
  function ranges({ meta: { plane, home }, xaxis }) {
    const zoom = (current()[`zoom-${plane}`] ?? "").split(",").map(Number);
    const [x, y] = structuredClone(zoom.length === 4 && zoom.every(Number.isFinite) ? [zoom.slice(0, 2), zoom.slice(2)] : home);
    return [xaxis.type === "date" ? inUtc(x) : x, y];
  }

  function reframe(plot) {
    if (!plot.layout?.meta?.home || !plot.offsetWidth) return;
    const [x, y] = ranges(plot.layout);
    window.Plotly.relayout(plot, { "xaxis.range": x, "yaxis.range": y });
  }

  function zoomTo(plot, zoom) {
    const { plane } = plot.layout.meta;
    go({ [`zoom-${plane}`]: zoom }, { replace: true, quiet: !plot.layout.meta.refines });
    for (const other of plots) if (other.layout?.meta?.plane === plane && (other !== plot || !zoom)) reframe(other);
  }

  function reportWindow(plot) {
    if (!plot.layout?.meta?.plane.endsWith("map") || !plot.isConnected || !plot.offsetWidth) return;
    const { xaxis, yaxis } = plot._fullLayout;
    const [west, east, south, north] = [...xaxis.range, ...yaxis.range].map((degrees) => Number(degrees.toFixed(6)));
    const seen = { west, east, south, north, width_px: Math.round(xaxis._length), height_px: Math.round(yaxis._length) };
    if (windows.get(plot) === JSON.stringify(seen) || !(east > west && north > south)) return;
    windows.set(plot, JSON.stringify(seen));
    setProps({ events: nameOf(plot), part: "window" }, { data: seen });
  }

  const repaint = (plot) => plot.layout?.meta?.home && paint.all(plot, painted.get(nameOf(plot)) ?? []);

  function listen(plot) {
    const ifLinked = (handler) => (event) => plot.layout.meta?.plane && handler(plot, event);
    let timer;
    const reportSoon = () => {
      clearTimeout(timer);
      timer = setTimeout(reportWindow, 40, plot);
    };
    plot.listening = true;
    const redrawn = () => (repaint(plot), reportSoon());
    const own = { plotly_selected: ifLinked(selected), plotly_relayout: ifLinked((_, changes) => (relaidOut(plot, changes), redrawn())) };
    const listenAlone = () => {
      for (const [event, handler] of Object.entries(own)) {
        // Dash's own handlers redraw the whole figure before any request can leave, and nothing reads what they set.
        if (plot.layout.meta?.home) plot.removeAllListeners(event);
        plot.removeListener(event, handler);
        plot.on(event, handler);
      }
    };
    listenAlone();
    plot.addEventListener("pointerdown", (press) => (listenAlone(), followLasso(plot, press)), { capture: true });
    window.Sismoscopio.pointInSolid(plot);
    const zoomOut = () => plot.layout.meta?.home && setTimeout(zoomTo, 0, plot, "");
    plot.on("plotly_doubleclick", zoomOut);
    plot.addEventListener("click", ({ target }) => target.closest('[data-val="reset"]') && zoomOut());
    plot.on("plotly_afterplot", redrawn);
    redrawn();
  }

  new MutationObserver(() => {
    for (const plot of plots) if (plot.on && !plot.listening) listen(plot);
  }).observe(document.documentElement, { childList: true, subtree: true });

  actions["draw-section"] = () => document.querySelector('#map [data-val="drawline"]').click();

  // Painted traces go back to Plotly, so that an SVG has them as vectors.
  function standalone(plot) {
    const originals = painted.get(nameOf(plot)) ?? new Map();
    const balls = [...originals.values()].filter(({ meta }) => meta.tensors);
    const isRedrawn = ({ uid }) => originals.has(uid) && !balls.includes(originals.get(uid));
    const data = plot.data.map((trace) => (isRedrawn(trace) ? dated(structuredClone(originals.get(trace.uid)), plot.layout) : trace));
    const layout = { ...plot.layout, images: [...(plot.layout.images ?? []), ...balls.map((trace) => paint.asImage(trace, plot._fullLayout))] };
    return { data, layout, config: plot._context };
  }

  const plotOf = (button) => button.closest(".figure").querySelector(".js-plotly-plot");
  const sizeOf = (plot) => ({ width: plot.offsetWidth, height: plot.offsetHeight });

  actions["save-figure"] = (button) => {
    const [plot, format] = [plotOf(button), button.dataset.kind];
    const filename = `sismoscopio-${nameOf(plot) ?? plot.closest(".graph").id}`;
    window.Plotly.downloadImage(standalone(plot), { format, filename, ...sizeOf(plot), scale: format === "png" ? 3 : 1 });
  };

  actions["pin-figure"] = async (button) => {
    const plot = plotOf(button);
    const textOf = (selector, within = document) => within.querySelector(selector)?.textContent ?? "";
    const image = await window.Plotly.toImage(standalone(plot), { format: "png", ...sizeOf(plot), scale: 2.5 });
    const title = textOf(".gtitle", plot) || textOf("#rail [aria-current]");
    setProps("pinned", { data: { image, title, words: textOf(".headline p"), nonce: Math.random() } });
  };

  // The figure that the user is watching is drawn first.
  const afterTheOthers = (figure) => new Promise((resolve) => setTimeout(requestAnimationFrame, 100, () => setTimeout(resolve, 30, figure)));

  window.dash_clientside.figures = {
    compose(figure, backdrop) {
      if (!figure) return window.dash_clientside.no_update;
      // Plotly writes into the layout that it is given.
      const layout = structuredClone(figure.layout);
      if (!layout.meta) return { data: [], layout };
      layout.meta.home = [figure.layout.xaxis.range, figure.layout.yaxis.range];
      [layout.xaxis.range, layout.yaxis.range] = ranges(layout);
      const name = window.dash_clientside.callback_context.outputs_list.id.events;
      layout.dragmode = tools.get(name) ?? layout.dragmode;
      painted.set(name, new Map(figure.data.filter(({ meta }) => meta?.painted).map((trace) => [trace.uid, trace])));
      const data = figure.data.map((trace) => (trace.meta?.painted ? paint.standIn(trace) : dated(trace, layout)));
      const { under = [], over = [], images = [] } = backdrop ?? {};
      // A trace with no uid would inherit one from whichever stood in its place before.
      const traces = [...under, ...data, ...over].map((trace, index) => ({ uid: `number${index}`, ...trace }));
      const composed = { data: traces, layout: { ...layout, images, datarevision: ++revision } };
      return layout.meta.waits ? afterTheOthers(composed) : composed;
    },
  };

  const listed = new WeakMap();
  const isInSight = ({ page, pane, tab }) => (page === "sequence" ? pane === "table" : (tab ?? "located") === "located");

  window.dash_clientside.tables = {
    chooseEvent: (cell) => void (cell && go({ event: cell.rowId })),
    chooseStation: (cell) => void (cell && go({ station: cell.rowId }, { replace: true })),
    studyEvent: (cell) => void (cell && go({ event: cell.rowId, tab: "event" })),

    async followView(shown) {
      if (!document.getElementById("event-table")) return;
      const { event = "", ...view } = shown;
      const grid = await window.dash_ag_grid.getApiAsync("event-table").catch(() => null);
      if (!grid || grid.isDestroyed()) return;
      if (!listed.has(grid)) {
        const focus = (row) => row && go({ event: row.id });
        grid.addEventListener("rowClicked", ({ data }) => focus(data));
        grid.addEventListener("cellKeyDown", ({ data, event: key }) => key.key === "Enter" && focus(data));
      } else if (listed.get(grid) !== JSON.stringify(view) && isInSight(view)) {
        grid.purgeInfiniteCache();
      }
      listed.set(grid, JSON.stringify(view));
      grid.getGridOption("context").focus = event;
      grid.redrawRows();
    },
  };
})();
