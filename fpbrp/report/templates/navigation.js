// Moving about the report: the menu of sections, and the choices that a reload keeps.

/** @param {HTMLSelectElement[]} menus */
function keepChoices(menus) {
  for (const menu of menus) {
    const kept = [...menu.options].findIndex(({ text }) => text === history.state?.[menu.id]);
    if (kept >= 0) menu.selectedIndex = kept;
  }
  const keep = () => {
    const chosen = menus.map((menu) => [menu.id, menu.options[menu.selectedIndex].text]);
    history.replaceState(Object.fromEntries(chosen), "");
  };
  for (const menu of menus) menu.addEventListener("change", keep);
  addEventListener("hashchange", keep); // a link within the page starts with no state
}

/**
 * @param {HTMLElement} bar which stays at the top, and would cover a section's title
 * @param {HTMLSelectElement} menu for a phone, where the links do not fit
 */
function makeNavigation(bar, menu) {
  menu.onchange = () => {
    byId(menu.value).scrollIntoView();
    menu.selectedIndex = 0;
  };
  new ResizeObserver(() => {
    document.documentElement.style.scrollPaddingTop = `${bar.offsetHeight + 8}px`;
  }).observe(bar);
}
