// Play steps `until` through the selection. Each frame waits for the last, so a slow machine skips none.
(() => {
  const { actions, current, go } = window.Sismoscopio;
  const PAUSE_MS = 120;
  let times = [];
  let timer;
  let project;

  const playing = () => document.body.classList.contains("playing");
  const stop = () => document.body.classList.remove("playing");

  function step(replace) {
    if (!playing() || current().page !== "sequence" || current().project !== project) return stop();
    const until = times.find((time) => time > (current().until ?? "")) ?? "";
    if (!until) stop();
    go({ until }, { replace });
  }

  actions.play = () => {
    project = current().project;
    if (document.body.classList.toggle("playing")) step(false);
  };
  const clearSelection = actions["clear-selection"];
  actions["clear-selection"] = () => (stop(), clearSelection());

  window.dash_clientside.play = {
    frameDrawn(frames) {
      times = frames?.times ?? [];
      clearTimeout(timer);
      timer = setTimeout(step, PAUSE_MS, true);
    },
  };
})();
