// Dash says nothing when the server is away or refuses a call, and the page would go on showing old numbers.
(() => {
  const { setProps } = window.Sismoscopio;
  const plainFetch = window.fetch;
  let isLeaving = false;
  let timer;

  function say(text, seconds) {
    const notice = document.getElementById("trouble");
    if (!notice || isLeaving) return;
    setProps("trouble", { hidden: false, children: text ?? notice.dataset.away });
    clearTimeout(timer);
    if (seconds) timer = setTimeout(setProps, 1000 * seconds, "trouble", { hidden: true });
    else setProps("job-running", { data: false });
  }

  window.addEventListener("pagehide", () => (isLeaving = true));
  window.addEventListener("pageshow", () => (isLeaving = false));
  window.fetch = async (address, options) => {
    if (!String(address).includes("_dash-update-component")) return plainFetch(address, options);
    const reply = await plainFetch(address, options).catch((error) => {
      if (error.name !== "AbortError") setTimeout(say, 300);
      throw error;
    });
    if (reply.status >= 502) say();
    if (![401, 403].includes(reply.status)) return reply;
    say(await reply.text(), reply.status === 403 ? 5 : 0);
    return new Response(null, { status: 204 });
  };
})();
