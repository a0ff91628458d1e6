// Pointing at an event shows its label, and clicking it shows it everywhere.
(() => {
  const { go, paint } = window.Sismoscopio;
  const label = Object.assign(document.createElement("div"), { className: "point-label", hidden: true });
  // In 3-D, Plotly says what is under the pointer.
  let inSolid = null;

  function lines({ trace, index }) {
    if (!trace.ids) return [new DOMParser().parseFromString(trace.text[index], "text/html").body.textContent];
    if (trace.meta.labels) return [trace.ids[index], trace.meta.labels[index]];
    if (trace.meta.stations) return [trace.ids[index], trace.meta.stations[index]];
    if (!trace.meta.time_ms) return [trace.ids[index], [trace.x, trace.y].map((values) => Number(paint.numbers(values)[index].toPrecision(4))).join(" · ")];
    const [time, magnitude, depth] = ["time_ms", "magnitude", "depth_km"].map((name) => paint.numbers(trace.meta[name])[index]);
    const known = (value, decimals) => (Number.isNaN(value) ? "?" : value.toFixed(decimals));
    return [trace.ids[index], `${new Date(time).toISOString().slice(0, 19).replace("T", " ")} UTC`, `M ${known(magnitude, 1)} · ${known(depth, 2)} km`];
  }

  function pointUnder(pointer) {
    const plot = pointer.target.closest?.(".js-plotly-plot");
    if (plot?.layout?.meta?.plane === "solid") return pointer.target.matches("canvas") ? inSolid : null;
    return plot && pointer.target.matches(".nsewdrag") ? paint.pointAt(plot, pointer) : null;
  }

  function show(point, { clientX, clientY }) {
    label.hidden = !point;
    if (!point) return;
    label.textContent = lines(point).join("\n");
    if (!label.isConnected) document.body.append(label);
    label.style.left = `${Math.min(clientX + 14, innerWidth - label.offsetWidth - 4)}px`;
    label.style.top = `${Math.max(clientY - label.offsetHeight - 8, 4)}px`;
  }

  // For a figure whose `meta.clicks` has what the server needs to make sense of a place.
  function reportPlace({ target, clientX, clientY, detail }) {
    const plot = target.closest(".js-plotly-plot");
    const { plane, clicks } = plot.layout.meta ?? {};
    if (!clicks || detail > 1) return;
    const [{ left, top }, { xaxis, yaxis }] = [target.getBoundingClientRect(), plot._fullLayout];
    Sismoscopio.setProps("plot-click", { data: { ...clicks, plane, x: xaxis.p2l(clientX - left), y: yaxis.p2l(clientY - top), nonce: Math.random() } });
  }

  let last;
  document.addEventListener("mousemove", (move) => show(move.buttons ? null : pointUnder((last = move)), move));
  document.addEventListener("wheel", () => (label.hidden = true), { capture: true });
  let pressed;
  document.addEventListener("pointerdown", (press) => (pressed = press), { capture: true });
  document.addEventListener("click", (click) => {
    const dragged = pressed && Math.hypot(click.clientX - pressed.clientX, click.clientY - pressed.clientY) > 4;
    if (!dragged && click.target.matches?.(".nsewdrag")) reportPlace(click);
    const point = !dragged && pointUnder(click);
    if (point?.trace?.ids) go({ event: point.trace.ids[point.index], station: point.trace.meta.stations?.[point.index] ?? "", ...point.trace.meta.view });
  });

  Sismoscopio.pointInSolid = (plot) => {
    const pointOf = ({ points }) => points?.filter(({ data }) => data.ids).map(({ data, pointNumber }) => ({ trace: data, index: pointNumber }))[0];
    plot.on("plotly_hover", (hover) => plot.layout.meta?.plane === "solid" && last && show((inSolid = pointOf(hover)), last));
    plot.on("plotly_unhover", () => plot.layout.meta?.plane === "solid" && show((inSolid = null), {}));
  };
})();
