// Files are streamed to the server one by one; `dcc.Upload` would hold five copies of each in memory.
(() => {
  const { actions, current, setProps } = window.Sismoscopio;

  function put(url, file, report) {
    return new Promise((resolve) => {
      const request = new XMLHttpRequest();
      request.upload.onprogress = ({ loaded }) => report(loaded);
      request.onloadend = () => resolve(request.status);
      request.open("PUT", url);
      request.send(file);
    });
  }

  // `found` has each file with its path in what was dropped. The server's limits are checked here first.
  async function upload(found, target) {
    if (!found.length) return;
    const batch = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    const { mostBytes, mostFiles } = document.getElementById("upload-bar").dataset;
    const total = found.reduce((sum, { file }) => sum + file.size, 1);
    const waiting = found.length > Number(mostFiles) ? [] : [...found.entries()].reverse();
    let sent = 0;
    let shownAt = 0;
    let failed = found.filter(({ file }) => file.size > Number(mostBytes)).map(({ path }) => ({ name: path, status: 413 }))[0];
    setProps("notice", { children: null });
    setProps("upload-bar", { hidden: false });

    async function sendSome() {
      while (waiting.length && !failed) {
        const [number, { file, path }] = waiting.pop();
        let own = 0;
        const status = await put(`/_uploads/${batch}/${number}`, file, (bytes) => {
          [sent, own] = [sent + bytes - own, bytes];
          if (Date.now() - shownAt < 100) return;
          shownAt = Date.now();
          setProps("upload-fraction", { value: String(sent / total) });
        });
        if (status !== 204) failed = { name: path, status };
      }
    }
    await Promise.all([sendSome(), sendSome(), sendSome(), sendSome()]);
    setProps("upload-fraction", { value: null });
    const preview = Boolean(document.querySelector("#preview-first input")?.checked);
    const names = found.map(({ path }) => path);
    setProps("dropped", { data: { batch, names, failed, target, preview, project: current().project } });
  }

  const isHidden = (path) => path.split("/").some((name) => name.startsWith("."));

  async function filesOf(entry) {
    if (entry.isFile) return [{ file: await new Promise((resolve, reject) => entry.file(resolve, reject)), path: entry.fullPath.slice(1) }];
    const reader = entry.createReader();
    const inside = [];
    for (let more; (more = await new Promise((resolve) => reader.readEntries(resolve))).length; ) inside.push(...more);
    return (await Promise.all(inside.filter(({ name }) => !isHidden(name)).map(filesOf))).flat();
  }

  const withPaths = (files) => [...files].map((file) => ({ file, path: file.webkitRelativePath || file.name })).filter(({ path }) => !isHidden(path));

  actions["choose-files"] = ({ dataset }) => {
    const chooser = Object.assign(document.createElement("input"), { type: "file", multiple: true, webkitdirectory: "folder" in dataset });
    chooser.onchange = () => upload(withPaths(chooser.files), dataset.target ?? dataset.folder);
    chooser.click();
  };

  document.addEventListener("dragover", (drag) => {
    if (!drag.dataTransfer.types.includes("Files")) return;
    drag.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", async (drop) => {
    document.body.classList.remove("dragging");
    if (!drop.dataTransfer.files.length) return;
    drop.preventDefault();
    const target = drop.target.closest?.("[data-target]")?.dataset.target ?? "either";
    const entries = [...drop.dataTransfer.items].map((item) => item.webkitGetAsEntry());
    const plain = withPaths(drop.dataTransfer.files);
    upload(entries.every(Boolean) ? (await Promise.all(entries.map(filesOf))).flat() : plain, target);
  });
})();
