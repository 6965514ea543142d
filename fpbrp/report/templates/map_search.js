// The box that finds a barrier by its id or name: a combobox, in the sense of ARIA.
function mapSearch(findable, setNote, onPick, zoomTo) {
  const MOST_LISTED = 8;
  const [input, list] = ["map-search", "map-matches"].map(byId);
  const folded = new WeakMap();
  let matches = [];
  let active = 0;

  // A whole id or name comes first, then one that starts with the text, then any with all its words.
  function search(text) {
    const query = fold(text);
    const [words, ranks] = [query.split(/\s+/), [[], [], [], [], []]];
    for (const barrier of findable()) {
      if (!folded.has(barrier)) folded.set(barrier, [fold(barrier.id), fold(barrier.name ?? "")]);
      const [id, name] = folded.get(barrier);
      if (!words.every((word) => id.includes(word) || name.includes(word))) continue;
      const tests = [barrier.id === text, id === query, name === query, id.startsWith(query) || name.startsWith(query), true];
      ranks[tests.indexOf(true)].push(barrier);
    }
    return ranks.flat();
  }

  // Users' text goes in as text nodes, never as markup.
  function showList(found) {
    [matches, active] = [found, 0];
    const options = matches.map(({ id, name }, i) => {
      const option = newElement("li", { id: `map-match-${i}`, onclick: () => pick(id) });
      option.setAttribute("role", "option");
      option.append(newElement("b", { textContent: id }), name ? ` ${name}` : "");
      return option;
    });
    list.replaceChildren(...options);
    list.hidden = !matches.length;
    input.setAttribute("aria-expanded", !list.hidden);
    markActive();
  }
  function markActive() {
    [...list.children].forEach((option, i) => option.setAttribute("aria-selected", i === active));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  }
  function update() {
    const text = input.value.trim();
    const found = text ? search(text) : [];
    showList(found.slice(0, MOST_LISTED));
    const more = `The first ${MOST_LISTED} of ${found.length.toLocaleString("en-US")} matches are listed.`;
    setNote(found.length > MOST_LISTED ? more : "");
  }
  function pick(id) {
    input.value = id;
    showList([]);
    zoomTo(id);
    onPick?.(id);
  }

  input.oninput = update;
  input.onblur = () => showList([]);
  list.onmousedown = (event) => event.preventDefault(); // or the list would close before the click
  input.onkeydown = (event) => {
    const [step, text] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], input.value.trim()];
    if (event.key === "Escape" && !list.hidden) showList([]);
    else if (step && list.hidden) update();
    else if (step) {
      active = (active + step + matches.length) % matches.length;
      markActive();
    } else if (event.key === "Enter" && text && !event.isComposing) {
      if (list.hidden) update();
      if (matches.length) pick(matches[active].id);
      else if (onPick) onPick(text);
      else setNote(`No barrier on the map matches “${text}”.`);
    } else return;
    event.preventDefault();
  };
}
