// The drop zone: sends files one by one as plain request bodies, then hands the batch to Dash.
(function () {
  const zone = () => document.getElementById("drop-zone");
  let busy = false;

  function show(text, share) {
    if (!zone()) return;
    const bar = zone().querySelector("progress");
    bar.hidden = share === undefined;
    bar.value = share || 0;
    zone().querySelector("[role=status]").textContent = text;
  }

  function put(address, body, onProgress) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open("PUT", address);
      request.responseType = "json";
      request.upload.onprogress = onProgress;
      request.onerror = () => reject(new Error("it could not be read or sent to the server"));
      request.onload = () => {
        if (request.status < 300) resolve(request.response);
        else reject(new Error(request.response?.error || `the server answered ${request.status}`));
      };
      request.send(body);
    });
  }

  async function send(files) {
    const limit = Number(zone().dataset.maxBytes);
    const total = files.reduce((bytes, { file }) => bytes + file.size, 1);
    const { batch } = await put("/uploads");
    const unsent = [];
    let sent = 0;
    for (const [number, { file, name }] of files.entries()) {
      if (!zone()) return; // the user has left the page
      const text = `Uploading ${number + 1} of ${files.length}: ${name}`;
      show(text, sent / total);
      try {
        if (file.size > limit) throw new Error(`it is larger than ${(limit / 2 ** 20).toLocaleString("en")} MB`);
        const address = `/uploads/${batch}/${number}?name=${encodeURIComponent(name)}`;
        await put(address, file, (event) => show(text, (sent + event.loaded) / total));
      } catch (error) {
        unsent.push([name, error.message]);
      }
      sent += file.size;
    }
    show("");
    if (zone()) window.dash_clientside.set_props(zone().dataset.store, { data: { batch, unsent } });
  }

  async function upload(found) {
    if (busy) return;
    busy = true;
    try {
      const files = await found;
      if (files.length) await send(files);
      else show("There were no files in that.");
    } catch (error) {
      show(`The upload failed: ${error.message}.`);
    } finally {
      busy = false;
    }
  }

  async function filesUnder(entry) {
    if (entry.isFile) {
      const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
      return [{ file, name: entry.fullPath.slice(1) }];
    }
    const reader = entry.createReader();
    const files = [];
    for (;;) {
      // A folder is listed a hundred entries at a time.
      const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      if (!entries.length) return files;
      for (const inner of entries) {
        if (!inner.name.startsWith(".")) files.push(...(await filesUnder(inner)));
      }
    }
  }

  const named = (files) => [...files].map((file) => ({ file, name: file.name }));

  document.addEventListener("click", (event) => {
    if (!event.target.closest("#drop-zone button")) return;
    const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    picker.onchange = () => upload(named(picker.files));
    picker.click();
  });

  // The whole page takes a drop: a near miss would otherwise open the file in the tab.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!zone() || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone().classList.toggle("dragging", kind === "dragover");
      if (kind !== "drop") return;
      const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry());
      if (entries.every(Boolean)) upload(Promise.all(entries.map(filesUnder)).then((all) => all.flat()));
      else upload(named(event.dataTransfer.files));
    });
  }

  window.addEventListener("beforeunload", (event) => busy && event.preventDefault());
})();
