// Joins the form that try_it.py writes to the solver, the pictures, the address and the download.

addEventListener("DOMContentLoaded", () => {
  const form = /** @type {HTMLFormElement} */ (document.getElementById("try-it-form"));
  const part = (/** @type {string} */ name) =>
    /** @type {HTMLElement} */ (document.getElementById(`try-it-${name}`));
  const input = (/** @type {string} */ name) =>
    /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
  const slider = (/** @type {string} */ name) =>
    /** @type {HTMLInputElement} */ (part(`${name}-slider`));
  const textOf = (/** @type {string} */ name) => input(name).value.trim();
  const valueOf = (/** @type {string} */ name) => readNumber(textOf(name)).value;
  const openingValue = (/** @type {string} */ name) => Number(input(name).defaultValue);
  /** @type {Record<string, Case>} */
  const cases = JSON.parse(form.dataset.cases ?? "");
  const namesIn = (/** @type {Case} */ { demand, stages }) => [
    demand,
    ...stages.flatMap((stage) =>
      Object.entries(stage).flatMap(([key, name]) => (key === "name" ? [] : name)),
    ),
  ];
  const allNames = new Set(Object.values(cases).flatMap(namesIn));
  const MOST_SHIPMENTS_DRAWN = 200;
  const SLICE_MILLISECONDS = 10;
  const INVALID = "Correct the marked input.";
  const NO_PROOF = `No proof within ${readable(MOST_SHIPMENTS)} shipments.`;

  /** @param {string} kind @param {Plan | string} plan A plan, or why there is none. */
  function summarise(kind, plan) {
    const [cost, detail] = part(kind).querySelectorAll("dd");
    part(kind).dataset.plan = JSON.stringify(plan);
    cost.textContent = typeof plan === "string" ? "none" : readable(plan.cost);
    detail.textContent = typeof plan === "string" ? plan : decisions(plan);
  }

  /** Fills the table of the first view: each plan at both costs, and how far it is from the best.
   * @param {Chain} chain @param {Record<string, Plan | string>} optima By each of the two costs.
   * @returns {Record<string, Plan | string>} Each entry, by the end of its id. */
  function compare(chain, optima) {
    const models = {
      paper: stagewiseModel(chain, "paper"),
      corrected: stagewiseModel(chain, "corrected"),
    };
    /** @param {keyof typeof models} kind */
    const withLevels = (kind) => {
      const plan = optima[kind];
      return typeof plan === "string"
        ? plan
        : { ...plan, levels: models[kind].levels(plan.counts) };
    };
    const rows = {
      formulas: optima.paper === INVALID ? INVALID : papersPlan(chain),
      paper: withLevels("paper"),
      corrected: withLevels("corrected"),
    };
    /** @type {Record<string, Plan | string>} */
    const entries = {};
    for (const [row, plan] of Object.entries(rows)) {
      part(`${row}-decisions`).textContent = typeof plan === "string" ? plan : decisions(plan);
      for (const [cost, model] of Object.entries(models)) {
        const priced = typeof plan === "string" ? plan : repriced(chain, model, plan, plan.levels);
        entries[`${row}-by-${cost}`] = priced;
        fillEntry(part(`${row}-by-${cost}`), priced, optima[cost], row === cost);
      }
    }
    return entries;
  }

  /** @param {HTMLElement} entry @param {Plan | string} plan @param {Plan | string} best
   * @param {boolean} isBest */
  function fillEntry(entry, plan, best, isBest) {
    const [cost, excess] = entry.children;
    entry.dataset.plan = JSON.stringify(plan);
    cost.textContent = typeof plan === "string" ? "none" : readable(plan.cost);
    if (typeof plan === "string" || typeof best === "string") excess.textContent = "";
    else if (isBest) excess.textContent = "the least";
    else excess.textContent = `${(100 * Math.max(plan.cost / best.cost - 1, 0)).toFixed(1)}% more`;
  }

  /** @param {{lot: number, counts: number[], mostOwed?: number}} plan */
  function decisions({ lot, counts, mostOwed }) {
    const phrases = [`lot size ${readable(lot)}`];
    if (counts.length > 1) {
      const numbers = counts.map((k) => (k === Infinity ? "continuous" : readable(k)));
      phrases.push(`shipments ${numbers.join(", ")}`);
    } else {
      phrases.push(`${readable(valueOf("demand") / lot)} lots a period`);
    }
    if (mostOwed !== undefined) phrases.push(`most owed ${readable(mostOwed)}`);
    return phrases.join("; ");
  }

  /** Under each field: its fault, or else why its slider stopped, or else how it was read.
   * @param {Fault[]} faults @param {Record<string, string>} stops */
  function showRemarks(faults, stops) {
    for (const name of allNames) {
      const fault = faults.find(({ field }) => field === name);
      input(name).setAttribute("aria-invalid", String(Boolean(fault)));
      const note = stops[name] || readNumber(textOf(name)).note;
      const text = fault ? `This ${fault.problem}. ${fault.cure}.` : note;
      // Writing the same text again would make a screen reader repeat it.
      if (part(`${name}-remark`).textContent !== text) part(`${name}-remark`).textContent = text;
    }
  }

  /** @param {Record<string, string>} stops Why a field's slider has just stopped. */
  function update(stops) {
    const fields = cases[textOf("case")];
    const names = namesIn(fields);
    form.dataset.case = textOf("case");
    // For one item, only the physical model is solved.
    form.dataset.view = textOf("case") === "chain" ? textOf("view") : "physical";
    for (const name of allNames) {
      part(`${name}-field`).hidden = !names.includes(name);
      // A slider runs over the logarithm of the ratio to the opening value.
      const ratio = valueOf(name) / openingValue(name);
      slider(name).value = ratio > 0 ? String(Math.log10(ratio)) : slider(name).min;
      slider(name).setAttribute("aria-valuetext", textOf(name) || "none");
    }
    const { chain, faults } = chainFrom(fields, textOf);
    const valid = !faults.length;
    /** @param {(chain: Chain) => Model} modelOf */
    const solvable = (modelOf) => {
      if (!valid) return null;
      const fault = noOptimum(fields, chain, modelOf(chain));
      if (fault) faults.push(fault);
      return fault ? null : modelOf(chain);
    };
    const physical = solvable(physicalModel);
    const [paper, corrected] = /** @type {const} */ (["paper", "corrected"]).map((kind) =>
      chain.stages.length > 1 ? solvable((chain) => stagewiseModel(chain, kind)) : null,
    );
    showRemarks(faults, stops);
    runInSlices(showPlans(chain, { physical, paper, corrected }));

    const download = /** @type {HTMLAnchorElement} */ (part("download"));
    download.hidden = !valid;
    const values = names.map((name) => textOf(name) && valueOf(name));
    download.href = `data:text/csv,${encodeURIComponent(`${names}\r\n${values}\r\n`)}`;
  }

  /** Solves the models that have an optimum, and shows the result.
   * @param {Chain} chain @param {Record<string, Model | null>} models */
  function* showPlans(chain, models) {
    /** @type {Record<string, Plan | string>} */
    const optima = {};
    for (const [kind, model] of Object.entries(models)) {
      optima[kind] = model ? ((yield* bestPlan(chain, model)) ?? NO_PROOF) : INVALID;
    }
    const { physical, paper } = optima;
    const run =
      typeof paper === "string"
        ? paper
        : planFor(chain, physicalModel(chain), paper.counts, paper.lot);
    for (const [kind, plan] of Object.entries({ physical, paper, run })) summarise(kind, plan);
    const entries = chain.stages.length > 1 ? compare(chain, optima) : {};
    if (form.dataset.view === "costs") drawComparison(entries);
    else drawPhysical(chain, { physical, paper, run });
  }

  let nextSlice = 0;
  /** Lets the browser act between slices of a long search, and gives up any earlier search.
   * @param {Generator<void, void>} work */
  function runInSlices(work) {
    clearTimeout(nextSlice);
    const deadline = performance.now() + SLICE_MILLISECONDS;
    let done = false;
    while (!done && performance.now() < deadline) done = Boolean(work.next().done);
    part("summary").setAttribute("aria-busy", String(!done));
    if (!done) nextSlice = setTimeout(() => runInSlices(work));
  }

  /** @param {Record<string, Plan | string>} plans By their CSS classes. */
  function drawCosts(plans) {
    const found = /** @type {[string, Plan][]} */ (
      Object.entries(plans).filter(([, plan]) => typeof plan !== "string")
    );
    part("costs").innerHTML = found.length ? costChart(found) : "";
  }

  /** @param {Record<string, Plan | string>} entries */
  function drawComparison(entries) {
    drawCosts({
      "paper optimum": entries["paper-by-paper"],
      "corrected optimum": entries["corrected-by-corrected"],
      "paper formulas": entries["formulas-by-paper"],
      "corrected formulas": entries["formulas-by-corrected"],
    });
    part("timeline").innerHTML = part("costs").innerHTML && COMPARISON_LEGEND;
  }

  /** @param {Chain} chain @param {Record<string, Plan | string>} plans */
  function drawPhysical(chain, plans) {
    drawCosts(plans);
    const best = plans.physical;
    if (typeof best === "string") part("timeline").textContent = "";
    else if (best.counts.some((k) => k > MOST_SHIPMENTS_DRAWN && k < Infinity)) {
      part("timeline").textContent = "This plan has too many shipments to draw.";
    } else part("timeline").innerHTML = timelineChart(timeline(chain, best));
  }

  /** Moves a field with its slider, which stops where production would fall below demand.
   * @param {string} name @returns {string} Why the slider stopped, if it did. */
  function slide(name) {
    const { demand, stages } = cases[textOf("case")];
    const rates = stages.flatMap((stage) => stage.production_rate ?? []);
    const wanted = Number((openingValue(name) * 10 ** Number(slider(name).value)).toPrecision(3));
    const slowest = Math.min(...rates.map((rate) => valueOf(rate) || Infinity));
    if (name === demand && wanted > slowest) {
      input(name).value = String(slowest);
      return `Demand stops at ${readable(slowest)}, the lowest production rate, because no more can be made in a period. To go further, first raise that rate.`;
    }
    if (rates.includes(name) && wanted < valueOf(demand)) {
      input(name).value = String(valueOf(demand));
      return `This rate stops at the demand, ${readable(valueOf(demand))}, because a slower producer could never keep up. To go further, first lower the demand.`;
    }
    input(name).value = String(wanted);
    return "";
  }

  // Browsers limit how often the address may change, so it waits for a pause.
  let pause = 0;
  /** @param {Event} event */
  function changed({ target }) {
    const slid = [...allNames].find((name) => slider(name) === target);
    const stops = slid ? { [slid]: slide(slid) } : {};
    update(stops);
    // On a phone the chart at the foot of the screen may cover the explanation.
    if (slid && stops[slid]) part(`${slid}-remark`).scrollIntoView({ block: "nearest" });
    clearTimeout(pause);
    pause = setTimeout(() => {
      const names = ["case", "view", ...namesIn(cases[textOf("case")])];
      history.replaceState(
        null,
        "",
        `?${new URLSearchParams(names.map((name) => [name, textOf(name)]))}`,
      );
    }, 250);
  }

  for (const [name, text] of new URLSearchParams(location.search)) {
    if (allNames.has(name) || name === "case" || name === "view") input(name).value = text;
  }
  form.addEventListener("input", changed);
  form.addEventListener("reset", (event) => setTimeout(() => changed(event)));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
  update({});
});
