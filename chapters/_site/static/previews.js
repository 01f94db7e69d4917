// Show an equation beside its number, when that is pointed at or reached by keyboard.
(() => {
  const MARGIN = 8; // pixels
  const LINGER = 250; // milliseconds in which the pointer can cross from the number to the box
  const box = Object.assign(document.createElement("div"), {
    id: "equation-preview",
    hidden: true,
  });
  box.setAttribute("role", "tooltip");
  document.body.append(box);
  /** @type {HTMLAnchorElement | null} */
  let owner = null;
  let leaving = 0;

  /** @param {HTMLAnchorElement} link @param {{title: string, latex: string}} equation */
  async function show(link, { title, latex }) {
    clearTimeout(leaving);
    if (link === owner) return;
    hide();
    owner = link;
    await window.MathJax?.startup?.promise;
    if (link !== owner) return;
    const heading = Object.assign(document.createElement("p"), { textContent: title });
    const formula = Object.assign(document.createElement("div"), { textContent: `\\[${latex}\\]` });
    window.MathJax?.typesetClear?.([box]);
    box.replaceChildren(heading, formula);
    Object.assign(box.style, { visibility: "hidden", left: "0", top: "0" });
    box.hidden = false;
    await window.MathJax?.typesetPromise?.([box]);
    if (link !== owner) return;
    fit(formula);
    place(link);
    box.style.visibility = "";
    link.setAttribute("aria-describedby", box.id);
  }

  /** A box that takes no focus cannot be scrolled by keyboard, so a wide formula shrinks.
   * @param {HTMLElement} formula */
  function fit(formula) {
    const share = formula.clientWidth / formula.scrollWidth;
    if (share < 1) formula.style.fontSize = `${Math.floor(100 * share)}%`;
  }

  /** Below the number, or above it if only there is room. @param {HTMLAnchorElement} link */
  function place(link) {
    const { left, top, bottom } = link.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = box;
    const furthest = document.documentElement.clientWidth - width - MARGIN;
    const isAbove = bottom + height + MARGIN > innerHeight && top > height + MARGIN;
    box.style.left = `${scrollX + Math.max(Math.min(left, furthest), MARGIN)}px`;
    box.style.top = `${scrollY + (isAbove ? top - height - MARGIN / 2 : bottom + MARGIN / 2)}px`;
  }

  function hide() {
    owner?.removeAttribute("aria-describedby");
    owner = null;
    box.hidden = true;
  }

  function hideSoon() {
    clearTimeout(leaving);
    if (owner !== document.activeElement) leaving = setTimeout(hide, LINGER);
  }

  for (const link of document.querySelectorAll("a")) {
    const equation = link.hash.startsWith("#equation-") && EQUATIONS[link.hash.slice(1)];
    if (!equation) continue;
    link.addEventListener("mouseenter", () => show(link, equation));
    link.addEventListener("focus", () => show(link, equation));
    link.addEventListener("mouseleave", hideSoon);
    link.addEventListener("blur", hide);
    link.addEventListener("click", hide);
  }
  box.addEventListener("mouseenter", () => clearTimeout(leaving));
  box.addEventListener("mouseleave", hideSoon);
  addEventListener("keydown", ({ key }) => key === "Escape" && hide());
})();
