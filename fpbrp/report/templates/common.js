// What the page's scripts share.
const byId = (id) => document.getElementById(id);
const newElement = (tag, properties) => Object.assign(document.createElement(tag), properties);
// The form in which a search compares text: no case, and no accents.
const fold = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

function save(name, href) {
  newElement("a", { download: name, href }).click();
}
