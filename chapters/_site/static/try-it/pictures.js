// The page's two pictures, as SVG text. Only numbers and the page's own words go into it.
/* exported costChart, timeline, timelineChart, readable, COMPARISON_LEGEND */

const CHART = { width: 360, left: 62, right: 348 };

/** A number for people to read. @param {number} value */
function readable(value) {
  const size = Math.abs(value);
  if (size && (size >= 1e12 || size < 1e-6)) return value.toExponential(2);
  return value.toLocaleString(
    "en-US",
    size < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 },
  );
}

/** Maps a span of values to one of pixels.
 * @param {number} low @param {number} high @param {number} from @param {number} to */
const scale = (low, high, from, to) => (/** @type {number} */ value) =>
  +(from + ((value - low) / (high - low || 1)) * (to - from)).toFixed(1);

/** A few round numbers in a span. @param {number} low @param {number} high */
function ticks(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * ([1, 2, 5].find((m) => (high - low) / (m * power) <= 5) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, n) => (first + n) * step + 0,
  );
}

/** @param {string} text @param {number} x @param {number} y @param {string} anchor */
const label = (text, x, y, anchor) =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;

/** A number short enough for an axis. @param {number} value */
function brief(value) {
  const size = Math.abs(value);
  if (!size || (size >= 1e-3 && size < 1e6)) return readable(value);
  const notation = size >= 1e6 && size < 1e15 ? "compact" : "scientific";
  return value.toLocaleString("en-US", { notation, maximumSignificantDigits: 3 }).replace("E", "e");
}

/** @param {number} value @param {number} y */
const tickLabel = (value, y) => label(brief(value), CHART.left - 6, y + 4, "end");

/** The frame of a picture, with the axis along its foot.
 * @param {string} description @param {string[]} parts @param {number} foot
 * @param {number} low @param {number} high @param {string} title */
function picture(description, parts, foot, low, high, title) {
  const x = scale(low, high, CHART.left, CHART.right);
  const axis = ticks(low, high).map(
    (value) =>
      `<path class="grid" d="M${x(value)} 22V${foot + 4}"/>${label(brief(value), x(value), foot + 17, "middle")}`,
  );
  const heading = label(title, (CHART.left + CHART.right) / 2, foot + 35, "middle");
  const box = `0 0 ${CHART.width + 16} ${foot + 42}`;
  return `<svg role="img" aria-label="${description}" viewBox="${box}">${[...axis, heading, ...parts].join("")}</svg>`;
}

/** Each plan's cost against lot size, with its counts held. Its key is its CSS class.
 * @param {[string, Plan][]} plans */
function costChart(plans) {
  const foot = 170;
  const widest = 1.6 * Math.max(...plans.map(([, plan]) => plan.lot));
  const highest = 1.5 * Math.max(...plans.map(([, plan]) => plan.cost));
  const [x, y] = [scale(0, widest, CHART.left, CHART.right), scale(0, highest, foot, 22)];
  const lots = Array.from({ length: 240 }, (_, n) => widest * ((n + 1) / 240) ** 2);
  const parts = [
    label("cost per period", 0, 12, "start"),
    ...ticks(0, highest).map(
      (cost) =>
        `<path class="grid" d="M${CHART.left} ${y(cost)}H${CHART.right}"/>${tickLabel(cost, y(cost))}`,
    ),
    ...plans.map(([kind, { lot, cost, costAt }]) => {
      const points = lots.filter((q) => costAt(q) <= highest).map((q) => `${x(q)},${y(costAt(q))}`);
      return `<g class="${kind}"><polyline points="${points.join(" ")}"/><circle cx="${x(lot)}" cy="${y(cost)}" r="4.5"/></g>`;
    }),
  ];
  const description = "Cost against lot size, with a dot at each plan of the summary above.";
  return picture(description, parts, foot, 0, widest, "lot size Q");
}

const COMPARISON_LEGEND = `<p>A full dot is the optimum of a cost: pink for the paper's, and blue for
  the corrected one. The two rings are one plan, that of the paper's formulas, priced in both ways.
  Each curve keeps its plan's numbers of shipments, and varies the lot size.</p>`;

/**
 * @typedef {{from: number, to: number, amount: number}} Flow A shipment if it takes no time.
 * @typedef {[time: number, level: number][]} Curve
 * @typedef {object} Lane
 * @property {string} name
 * @property {Flow[]} moves The stage's run, and the shipments that it receives or ships.
 * @property {Curve[]} curves Stock above zero, and customers' backorders below.
 */

/** One lot's way through the chain under a physical plan: when it moves, and the stock on the way.
 * @param {Chain} chain @param {Plan} plan @returns {Lane[]} */
function timeline({ demand, stages }, { lot, counts, backorders }) {
  const cycle = lot / demand;
  const lateness = backorders / demand;
  /** @param {number} from @param {number} share @returns {Flow[]} */
  const steady = (from, share) => [{ from, to: from + share * cycle, amount: lot }];
  /** @param {number} k @param {(j: number) => number} time @returns {Flow[]} */
  const shipments = (k, time) =>
    Array.from({ length: k }, (_, j) => ({ from: time(j), to: time(j), amount: lot / k }));
  /** @param {Stage} stage @param {Flow[]} supply @param {number} start @returns {Lane} */
  const serving = ({ name }, supply, start) => ({
    name,
    moves: supply,
    curves: [balance(supply, steady(start - lateness, 1))],
  });

  if (stages.length === 1) return [serving(stages[0], steady(0, stages[0].busy), 0)];
  const [supplier, maker, last] = stages;
  const [kr, ki, kf] = counts;
  const making = steady(0, maker.busy);
  const bought = shipments(kr, (j) => (j * maker.busy * cycle) / kr);
  const passed = ki === Infinity ? [] : shipments(ki, (j) => ((j + 1) * maker.busy * cycle) / ki);
  const start =
    cycle * (Math.max(maker.busy - last.busy, 0) + Math.min(maker.busy, last.busy) / ki);
  const finishing = steady(start, last.busy);
  const upstream = [
    { name: supplier.name, moves: bought, curves: [balance(bought, making)] },
    { name: maker.name, moves: [...making, ...passed], curves: [balance(making, finishing)] },
  ];
  if (kf === Infinity) return [...upstream, serving(last, finishing, start)];
  const ready = (/** @type {number} */ j) => start + ((j + 1) * last.busy * cycle) / kf;
  const dueAt = (/** @type {number} */ j) => ready(0) - lateness + (j * cycle) / kf;
  const shipped = shipments(kf, (j) => Math.max(ready(j), dueAt(j)));
  const curves = [balance(finishing, shipped), balance(shipped, shipments(kf, dueAt))];
  return [...upstream, { name: last.name, moves: [...finishing, ...shipped], curves }];
}

/** What has come less what has gone, just before and after every change.
 * @param {Flow[]} come @param {Flow[]} gone @returns {Curve} */
function balance(come, gone) {
  /** @param {Flow[]} flows @param {number} time @param {boolean} after */
  const total = (flows, time, after) =>
    flows.reduce((sum, { from, to, amount }) => {
      if (time > to || (after && time === to)) return sum + amount;
      return time > from ? sum + (amount * (time - from)) / (to - from) : sum;
    }, 0);
  const times = [...new Set([...come, ...gone].flatMap(({ from, to }) => [from, to]))];
  return times
    .sort((a, b) => a - b)
    .flatMap((time) =>
      [false, true].map(
        (after) =>
          /** @type {Curve[0]} */ ([time, total(come, time, after) - total(gone, time, after)]),
      ),
    );
}

/** Each stage's run and shipments, with its stock under them. @param {Lane[]} lanes */
function timelineChart(lanes) {
  const laneHeight = lanes.length > 1 ? 88 : 130;
  const times = lanes.flatMap((lane) => lane.curves.flat().map(([time]) => time));
  const [start, end] = [Math.min(...times), Math.max(...times)];
  const x = scale(start, end, CHART.left, CHART.right);
  const parts = lanes.map(({ name, moves, curves }, row) => {
    const top = row * laneHeight;
    const levels = curves.flat().map(([, level]) => level);
    const [low, high] = [Math.min(0, ...levels), Math.max(0, ...levels)];
    const y = scale(low, high, top + laneHeight - 4, top + 36);
    const marks = moves.map(({ from, to }) =>
      from === to
        ? `<path class="shipment" d="M${x(from)} ${top + 18}v13"/>`
        : `<path class="making" d="M${x(from)} ${top + 24.5}H${x(to)}"/>`,
    );
    const areas = curves.map(
      (curve) =>
        `<polygon points="${curve.map(([time, level]) => `${x(time)},${y(level)}`).join(" ")}"/>`,
    );
    const named = [0, high, low].filter((level, n) => !n || Math.abs(y(level) - y(0)) > 11);
    return `<g class="stage-${row}">${label(name, CHART.left, top + 13, "start")}${[...marks, ...areas, ...named.map((level) => tickLabel(level, y(level)))].join("")}</g>`;
  });
  const description =
    "The timeline of one lot under the optimum of the physical model, with the stock at each stage.";
  const foot = lanes.length * laneHeight;
  return `${picture(description, parts, foot, 0, end - start, "time, in periods")}
    <p>One lot under the optimum of the physical model. A bar is a production run, and a tick is a
    shipment. The shaded area is stock or, below zero, what customers are owed.</p>`;
}
