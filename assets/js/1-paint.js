// Traces with `meta.painted` are drawn here, each as one picture inside Plotly's SVG. Plotly's own SVG is slow past a
// few thousand points, and its WebGL takes seconds to start where there is no graphics card.
Sismoscopio.paint = (() => {
  const TYPES = { f8: Float64Array, f4: Float32Array };
  const UNKNOWN = [150, 158, 164];
  const decoded = new WeakMap();
  const drawn = new WeakMap();

  function numbers(values) {
    if (!values?.bdata) return values;
    if (!decoded.has(values)) {
      const text = atob(values.bdata);
      const bytes = new Uint8Array(text.length);
      for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
      decoded.set(values, new TYPES[values.dtype](bytes.buffer));
    }
    return decoded.get(values);
  }

  const rgb = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

  function colouring({ color, colorscale, cmin, cmax }) {
    if (!colorscale) return ((plain) => () => plain)(rgb(color));
    const [values, stops] = [numbers(color), colorscale.map(([, hex]) => rgb(hex))];
    return (index) => {
      const at = Math.min(Math.max((values[index] - cmin) / (cmax - cmin), 0), 1) * (stops.length - 1);
      if (Number.isNaN(at)) return UNKNOWN;
      const [low, high] = [stops[Math.floor(at)], stops[Math.ceil(at)]];
      return low.map((part, channel) => part + (high[channel] - part) * (at % 1));
    };
  }

  function sizing({ size }) {
    const sizes = numbers(size);
    return typeof sizes === "number" ? () => sizes : (index) => sizes[index];
  }

  const pixels = (axis, values) => Float64Array.from(numbers(values), (value) => axis._b + axis._m * value);

  // Pixel by pixel: a canvas's own circles take ten times as long.
  function discs(context, { marker }, x, y, ratio) {
    const { width, height } = context.canvas;
    const picture = context.createImageData(width, height);
    const [data, colourOf, sizeOf] = [picture.data, colouring(marker), sizing(marker)];
    const rim = marker.line ? 0.3 : 0;
    for (let index = 0; index < x.length; index++) {
      const [across, down, reach] = [x[index] * ratio - 0.5, y[index] * ratio - 0.5, (sizeOf(index) * ratio) / 2 + 0.6];
      const [red, green, blue] = colourOf(index);
      for (let row = Math.max(Math.ceil(down - reach), 0); row < Math.min(down + reach, height); row++) {
        for (let column = Math.max(Math.ceil(across - reach), 0); column < Math.min(across + reach, width); column++) {
          const inside = reach - Math.sqrt((column - across) ** 2 + (row - down) ** 2);
          if (inside <= 0) continue;
          const at = 4 * (row * width + column);
          const over = Math.min(inside, 1) * marker.opacity;
          const under = (data[at + 3] / 255) * (1 - over);
          const shade = over * (1 - rim * Math.min(Math.max(0.5 + ratio - inside, 0), 1));
          data[at] = (red * shade + data[at] * under) / (over + under);
          data[at + 1] = (green * shade + data[at + 1] * under) / (over + under);
          data[at + 2] = (blue * shade + data[at + 2] * under) / (over + under);
          data[at + 3] = 255 * (over + under);
        }
      }
    }
    context.putImageData(picture, 0, 0);
  }

  function triangles(context, { marker }, x, y) {
    const half = marker.size / 2;
    Object.assign(context, { fillStyle: marker.color, strokeStyle: marker.line.color, lineWidth: marker.line.width });
    x.forEach((across, index) => {
      context.beginPath();
      for (const [right, down] of [[-1.15, 0.5], [1.15, 0.5], [0, -1]]) context.lineTo(across + right * half, y[index] + down * half);
      context.closePath();
      context.fill();
      context.stroke();
    });
  }

  // Each is two ends and a gap.
  function strokes(context, { line }, x, y) {
    Object.assign(context, { strokeStyle: line.color, lineWidth: line.width });
    for (let index = 0; index < x.length; index += 3) {
      context.beginPath();
      context.moveTo(x[index], y[index]);
      context.lineTo(x[index + 1], y[index + 1]);
      context.stroke();
    }
  }

  // Beachballs. Each has six components of its tensor, in axes right, up and into the half that is drawn.
  // The first have the right of way: one that would lie on another waits for a closer zoom.
  function balls(context, { marker, meta }, x, y, ratio, pxPerUnit) {
    const { width, height } = context.canvas;
    const picture = context.createImageData(width, height);
    const [data, tensors, placed] = [picture.data, numbers(meta.tensors), []];
    const sizeOf = meta.radius ? () => 2 * meta.radius * pxPerUnit : sizing(marker);
    for (let index = 0; index < x.length; index++) {
      const [across, down, radius] = [x[index] * ratio - 0.5, y[index] * ratio - 0.5, (sizeOf(index) * ratio) / 2];
      const isOutside = !(across > -radius && across < width + radius && down > -radius && down < height + radius);
      if (isOutside || placed.some(([a, d, r]) => Math.hypot(a - across, d - down) < 0.8 * (r + radius))) {
        x[index] = NaN;
        continue;
      }
      placed.push([across, down, radius]);
      const [[xx, yy, zz, xy, xz, yz], colour] = [tensors.subarray(6 * index, 6 * index + 6), rgb(marker.color[index])];
      for (let row = Math.max(Math.floor(down - radius), 0); row <= Math.min(down + radius + 1, height - 1); row++) {
        for (let column = Math.max(Math.floor(across - radius), 0); column <= Math.min(across + radius + 1, width - 1); column++) {
          const [right, up, at] = [(column - across) / radius, (down - row) / radius, 4 * (row * width + column)];
          const square = right * right + up * up;
          const inside = radius * (1 - Math.sqrt(square)) + 0.5;
          if (inside <= 0 || data[at + 3] === 255) continue;
          const [a, b, c] = [right * Math.sqrt(Math.max(2 - square, 0)), up * Math.sqrt(Math.max(2 - square, 0)), 1 - square];
          const radiated = xx * a * a + yy * b * b + zz * c * c + 2 * (xy * a * b + xz * a * c + yz * b * c);
          const filled = Math.min(Math.max(0.5 + radiated * radius, 0), 1);
          const rim = meta.radius ? 0 : Math.min(Math.max(1 + 0.8 * ratio - inside, 0), 1);
          for (let part = 0; part < 3; part++) data[at + part] = (255 + (colour[part] - 255) * filled) * (1 - rim) + 45 * rim;
          data[at + 3] = 255 * Math.min(inside, 1);
        }
      }
    }
    context.putImageData(picture, 0, 0);
  }

  function pictureOf(trace, { xaxis, yaxis }, ratio) {
    const [x, y] = [pixels(xaxis, trace.x), pixels(yaxis, trace.y)];
    const canvas = Object.assign(document.createElement("canvas"), { width: Math.ceil(xaxis._length * ratio), height: Math.ceil(yaxis._length * ratio) });
    const context = canvas.getContext("2d", { willReadFrequently: true });
    context.scale(ratio, ratio);
    if (x.length) (trace.meta.tensors ? balls : trace.line ? strokes : trace.marker.symbol ? triangles : discs)(context, trace, x, y, ratio, xaxis._m);
    return { canvas, x, y };
  }

  function paint(group, trace, { xaxis, yaxis }) {
    const image = group.querySelector("image") ?? group.appendChild(document.createElementNS(group.namespaceURI, "image"));
    const frame = [xaxis, yaxis].flatMap((axis) => [axis._b, axis._m, axis._length]).join();
    if (drawn.get(image)?.trace === trace && drawn.get(image).frame === frame) return;
    const ratio = window.devicePixelRatio;
    const { canvas, x, y } = pictureOf(trace, { xaxis, yaxis }, ratio);
    drawn.set(image, { trace, frame, x, y });
    Object.assign(image.dataset, { name: trace.name, count: trace.meta.tensors ? x.filter(Number.isFinite).length : x.length });
    if (!x.length) return image.removeAttribute("href");
    for (const side of ["width", "height"]) image.setAttribute(side, canvas[side] / ratio);
    image.setAttribute("href", canvas.toDataURL());
  }

  return {
    numbers,
    // Plotly has no marker for a beachball, so a saved figure holds them as a picture.
    asImage: (trace, layout) => ({
      ...{ xref: "x domain", yref: "y domain", x: 0, y: 1, sizex: 1, sizey: 1, sizing: "stretch" },
      source: pictureOf(trace, layout, 4).canvas.toDataURL(),
      layer: trace.meta.radius ? "below" : "above",
    }),
    // What Plotly gets in a painted trace's place, which keeps its order and its entry in the legend.
    standIn: ({ meta, ids, text, marker, ...trace }) => ({ ...trace, marker: marker?.symbol ? marker : {}, x: [null], y: [null], hoverinfo: "skip" }),
    // `traces` are by uid.
    all(plot, traces) {
      for (const [uid, trace] of traces) {
        const group = plot.querySelector(`.scatterlayer .trace${uid}`);
        if (group) paint(group, trace, plot._fullLayout);
      }
    },
    // The uppermost marker under the pointer, or else the nearest within reach.
    pointAt(plot, { clientX, clientY }) {
      const { left, top } = plot.getBoundingClientRect();
      const [across, down] = [clientX - left - plot._fullLayout.xaxis._offset, clientY - top - plot._fullLayout.yaxis._offset];
      let [found, least] = [null, 8];
      for (const image of plot.querySelectorAll(".scatterlayer image")) {
        const { trace, x, y } = drawn.get(image);
        if (!trace.ids && !trace.text) continue;
        const sizeOf = sizing(trace.marker);
        for (let index = 0; index < x.length; index++) {
          const gap = Math.max(Math.hypot(x[index] - across, y[index] - down) - sizeOf(index) / 2, 0);
          if (gap <= least) [found, least] = [{ trace, index }, gap];
        }
      }
      return found;
    },
  };
})();
