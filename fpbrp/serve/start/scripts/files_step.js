// Step 1: send the files, and say what each one holds.
import { button, byId, el } from "start/dom.js";
import { note } from "start/fields.js";
import { fileSetting } from "start/file_controls.js";
import { changeStudy, inTurn, study, tell } from "start/study.js";

/** @typedef {{name: string, file: File}} Named with the folders that it was in */

/**
 * One request holds them all, so that a drop is kept whole or not at all.
 * @param {Named[]} files
 */
function upload(files) {
  const [size, most] = [
    files.reduce((sum, { file }) => sum + file.size, 0),
    Number(document.body.dataset.mostBytes),
  ];
  if (!files.length) return;
  location.hash = "files";
  if (size > most) {
    const sizes = `${(size / 1e9).toFixed(2)} GB, more than the limit of ${most / 1e9} GB`;
    return tell([
      `The files are ${sizes}. Drop fewer at a time, or export only the layers and the area that you need.`,
    ]);
  }
  const list = JSON.stringify(files.map(({ name, file }) => ({ name, size: file.size })));
  changeStudy(
    "Reading the files...",
    "upload",
    () => new Blob([list, "\n", ...files.map(({ file }) => file)]),
  );
}

/**
 * A geodatabase is a folder.
 * @param {FileSystemEntry} entry
 * @returns {Promise<Named[]>}
 */
async function filesIn(entry) {
  if (entry.isFile) {
    const file = await new Promise((...settle) =>
      /** @type {FileSystemFileEntry} */ (entry).file(...settle),
    );
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Named[]} */
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((...settle) => reader.readEntries(...settle));
    if (!some.length) return files;
    for (const each of some) files.push(...(await filesIn(each)));
  }
}

export function listenForFiles() {
  const picker = /** @type {HTMLInputElement} */ (byId("picker"));
  byId("browse").onclick = () => picker.click();
  picker.onchange = () => {
    upload([...(picker.files ?? [])].map((file) => ({ name: file.name, file })));
    picker.value = "";
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    const found = [...(event.dataTransfer?.items ?? [])].map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry ? filesIn(entry) : file ? [{ name: file.name, file }] : [];
    });
    inTurn("Reading the files...", async () => upload((await Promise.all(found)).flat()));
  });
}

export function filesStep() {
  const { files } = study.state;
  if (!files.length) {
    const example = button(
      "Try a small synthetic example",
      () => changeStudy("Reading the files...", "example"),
      { id: "example" },
    );
    return el("p", { key: "example" }, "No files at hand? ", example);
  }
  return files.map((table, number) => {
    const { path, sheet } = study.choices.files[number];
    const remove = () =>
      changeStudy("Removing it...", "remove", () => ({
        revision: study.state.revision,
        file: study.choices.files.findIndex((file) => file.path === path),
      }));
    const isRefused = table.error && table.role !== "unused";
    return el(
      "div",
      {
        key: table.name,
        class: `card file${isRefused ? " error" : ""}`,
        role: "group",
        "aria-label": table.name,
      },
      el(
        "div",
        {},
        el("b", {}, table.name),
        note(table.about),
        table.error && el("p", { class: "bad" }, table.error),
      ),
      fileSetting(number, "role"),
      table.error?.includes("'encoding'") && fileSetting(number, "encoding"),
      button(sheet ? "Remove its whole file" : "Remove", remove, { key: "remove" }),
    );
  });
}
