// What the report and the planner need where a table does not fit, or a finger does the pointing.

// Marks each table that is wider than its frame, so that the style can say so.
function markWideTables() {
  const sizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const frame = target.closest(".scroll, .list");
      const isWide = frame && frame.scrollWidth > frame.clientWidth + 1;
      // Later, since the mark changes the frame's own size.
      requestAnimationFrame(() => frame?.classList.toggle("wide-table", Boolean(isWide)));
    }
  });
  const watch = () => {
    sizes.disconnect();
    const watched = ".scroll, .list, .scroll > table, .list > table";
    for (const element of document.querySelectorAll(watched)) sizes.observe(element);
  };
  watch();
  for (const part of document.querySelectorAll("[data-part]")) {
    new MutationObserver(watch).observe(part, { childList: true });
  }
}

// A finger never leaves a mark as a mouse does, so its box would stay over the page.
function closeTooltips() {
  const close = () => document.getElementById("vg-tooltip-element")?.classList.remove("visible");
  let pointedAt = scrollY;
  for (const type of ["pointermove", "click"]) {
    addEventListener(type, () => (pointedAt = scrollY), { capture: true });
  }
  addEventListener("scroll", () => scrollY !== pointedAt && close());
  addEventListener("pointerdown", ({ pointerType }) => pointerType !== "mouse" && close());
}
