// The briefing's slides: full screen, and the keys that a presenter's clicker sends.
(() => {
  const { actions, current, go } = window.Sismoscopio;
  const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -99, End: 99 };

  // From the URL, not from what is drawn, so that quick presses all count.
  function step(by) {
    const keys = [...document.querySelectorAll("#slide-list .presented")].map(({ dataset }) => JSON.parse(dataset.view).slide);
    const at = Math.max(keys.indexOf(current().slide), 0);
    if (keys.length) go({ slide: keys[Math.min(Math.max(at + by, 0), keys.length - 1)] }, { replace: true });
  }

  // Words shrink until they fit. Sizes are shares of the slide, so one fit holds in full screen too.
  function fit() {
    const words = document.querySelector("#slide .words");
    if (!words) return;
    const overflows = () => words.offsetHeight > words.parentElement.clientHeight || words.scrollWidth > words.clientWidth + 1;
    let size = words.parentElement.matches(".slide-pin:has(img)") ? 0.75 : 1;
    do words.style.fontSize = `${size}em`;
    while ((size -= 0.03) > 0.25 && overflows());
  }
  const watcher = new MutationObserver(fit);
  new MutationObserver(() => {
    const slide = document.getElementById("slide");
    if (slide) watcher.observe(slide, { childList: true, subtree: true, characterData: true });
  }).observe(document.documentElement, { childList: true, subtree: true });

  actions.present = () => document.getElementById("stage").requestFullscreen();
  document.addEventListener("keydown", (press) => {
    const by = STEPS[press.key];
    if (!by || press.altKey || !document.getElementById("stage") || press.target.closest("input, textarea, #top-bar, [role=listbox]")) return;
    press.preventDefault();
    step(by);
  });
  document.addEventListener("click", ({ target, clientX }) => document.fullscreenElement?.contains(target) && step(clientX < innerWidth / 3 ? -1 : 1));
})();
