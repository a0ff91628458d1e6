// Files are streamed to the server one by one; `dcc.Upload` would hold five copies of each in memory.
(() => {
  const { actions, current, go, setProps, show } = window.Sismoscopio;

  function put(url, file, report) {
    return new Promise((resolve) => {
      const request = new XMLHttpRequest();
      request.upload.onprogress = ({ loaded }) => report(loaded);
      request.onloadend = () => resolve(request.status === 204);
      request.open("PUT", url);
      request.send(file);
    });
  }

  async function upload(files, target) {
    if (!files.length) return;
    const batch = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    const total = files.reduce((sum, file) => sum + file.size, 1);
    let sent = 0;
    let failed = "";
    setProps("notice", { children: null });
    setProps("upload-bar", { hidden: false });
    for (const [number, file] of files.entries()) {
      const report = (bytes) => setProps("upload-fraction", { value: String((sent + bytes) / total) });
      if (!(await put(`/_uploads/${batch}/${number}`, file, report))) {
        failed = file.name;
        break;
      }
      sent += file.size;
    }
    const names = files.map((file) => file.name);
    setProps("dropped", { data: { batch, names, failed, target, project: current().project } });
  }

  // A folder stands for the files directly in it.
  async function filesOf(entry) {
    if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
    const reader = entry.createReader();
    const inside = [];
    for (let more; (more = await new Promise((resolve) => reader.readEntries(resolve))).length; ) inside.push(...more);
    return (await Promise.all(inside.filter((child) => child.isFile && !child.name.startsWith(".")).map(filesOf))).flat();
  }

  actions["choose-files"] = (zone) => {
    const chooser = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    chooser.onchange = () => upload([...chooser.files], zone.dataset.target);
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
    const plain = [...drop.dataTransfer.files];
    upload(entries.every(Boolean) ? (await Promise.all(entries.map(filesOf))).flat() : plain, target);
  });

  window.dash_clientside.uploads = {
    takenIn({ project, has_events, controlled }) {
      if (project === current().project) go(controlled ? { set: "", cluster: "" } : {}, { rebuild: true });
      else show({ page: has_events ? "sequence" : "data", project }, { rebuild: true });
    },
  };
})();
