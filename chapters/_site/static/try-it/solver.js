// The three cost models, and the best plan under each, for the chains that the page offers: a
// supplier and two producers, or one stage alone. With the numbers of shipments fixed, a plan costs
// D S/Q + Q W/2 per period.
/* exported leastCost, stagewiseModel, physicalModel, bestPlan, planFor, repriced */
/* exported lotCost, stockFactor, MOST_SHIPMENTS */

/**
 * @typedef {object} Stage
 * @property {string} name
 * @property {number} busy The share of a cycle spent producing, r = D/P; 0 if the stage buys.
 * @property {number} setup
 * @property {number} shipment A producer with none flows continuously: its count is Infinity.
 * @property {number} holding
 * @property {number} shortage Infinity forbids shortages.
 *
 * @typedef {{demand: number, stages: Stage[]}} Chain
 *
 * @typedef {object} Model
 * @property {(counts: number[]) => number} stock W, with backorders at their best.
 * @property {(counts: number[]) => number} waiting The last stage's backorder level over Q. With
 *   shipments to customers, the physical model's level only says how late the first one is.
 * @property {(counts: number[]) => number} [owed] The most that customers are owed at once, over Q.
 * @property {{base: number, slope: number}[]} lowerBounds W is at least the sum of base + slope/k over
 *   the stages, and the first stage's term is exact.
 *
 * @typedef {object} AtAnyLevels
 * @property {(counts: number[]) => number[]} levels The producers' best backorder levels over Q.
 * @property {(counts: number[], levels: number[]) => number} stockAt W, at these levels.
 *
 * @typedef {Model & AtAnyLevels} StagewiseModel
 */

// Keeps a rounding error from lifting a whole number to the next.
const JUST_UNDER = 1 - 1e-12;

/** The share of a stage's stock that is best backordered. @param {Stage} stage */
const lateShare = ({ holding, shortage }) => holding && holding / (holding + shortage);

/** c = H pi/(H + pi), the cost of stock at that share. @param {Stage} stage */
const leastCost = ({ holding, shortage }) => holding && holding / (1 + holding / shortage);

/** g = u + 1/k, where a stage that buys has no idle share u.
 * @param {Stage} stage @param {number} count */
const stockFactor = (stage, count) => (stage.busy ? 1 - stage.busy : 0) + 1 / count;

/** Equation (14) for the paper's three stages or, with error 1 put right, the corrected cost.
 * @param {Chain} chain @param {"paper" | "corrected"} kind @returns {StagewiseModel} */
function stagewiseModel({ stages: [supplier, maker, last] }, kind) {
  // The maker may not backorder more than the last producer.
  const first = last.shortage === Infinity ? { ...maker, shortage: Infinity } : maker;
  const divisor = (/** @type {number} */ g) => (kind === "corrected" && g ? g : 1);
  /** @param {Stage} stage @param {number} g @param {number} b */
  const term = (stage, g, b) =>
    (stage.holding * (g - b) ** 2 + (b && stage.shortage * b ** 2)) / divisor(g);
  /** @param {number[]} counts */
  const levels = ([, ki, kf]) => {
    const [gi, gf] = [stockFactor(first, ki), stockFactor(last, kf)];
    const [bi, bf] = [lateShare(first) * gi, lateShare(last) * gf];
    if (bi <= bf) return [bi, bf];
    const wi = (first.holding + first.shortage) / divisor(gi);
    const wf = (last.holding + last.shortage) / divisor(gf);
    const pooled = Math.min((wi * bi + wf * bf) / (wi + wf), gf);
    return [pooled, pooled];
  };
  /** @param {number[]} counts @param {number[]} levels */
  const stockAt = ([kr, ki, kf], [bi, bf]) =>
    leastCost(supplier) / kr +
    term(first, stockFactor(first, ki), bi) +
    term(last, stockFactor(last, kf), bf);
  return {
    levels,
    stockAt,
    stock: (counts) => stockAt(counts, levels(counts)),
    waiting: (counts) => levels(counts)[1],
    lowerBounds: [
      { base: 0, slope: leastCost(supplier) },
      ...[first, last].map((stage) => {
        const [c, idle] = [leastCost(stage), 1 - stage.busy];
        if (kind === "corrected") return { base: c * idle, slope: c };
        return { base: c * idle ** 2, slope: 2 * c * idle };
      }),
    ],
  };
}

/** The model of "A chain that can be run". @param {Chain} chain @returns {Model} */
function physicalModel({ stages }) {
  const last = stages[stages.length - 1];
  const idle = 1 - last.busy;
  const flowing = leastCost(last) * idle;
  if (stages.length === 1) {
    const lowerBounds = [{ base: flowing, slope: 0 }];
    const waiting = () => idle * lateShare(last);
    return { stock: () => flowing, waiting, owed: waiting, lowerBounds };
  }
  const [supplier, maker] = stages;
  const material = supplier.holding * maker.busy;
  const between = {
    base: maker.holding * Math.abs(maker.busy - last.busy),
    slope: 2 * maker.holding * Math.min(maker.busy, last.busy),
  };
  const loading = last.holding * last.busy;
  /** How many of the shipments to customers are best late. @param {number} k */
  const late = (k) => Math.max(Math.ceil(k * lateShare(last)) - 1, 0);
  /** @param {number} k */
  const toCustomers = (k) => {
    if (k === Infinity) return flowing;
    const n = late(k);
    const waits = last.holding * (k - n - 1) * (k - n) + (n && last.shortage * n * (n + 1));
    return loading / k + (idle * waits) / k ** 2;
  };
  /** Most is owed just before the first shipment leaves: all those that have fallen due by then.
   * @param {number} k */
  const owedShipments = (k) => Math.ceil(idle * late(k) * JUST_UNDER);
  return {
    stock: ([kr, ki, kf]) => material / kr + between.base + between.slope / ki + toCustomers(kf),
    waiting: ([, , k]) => idle * (k === Infinity ? lateShare(last) : late(k) / k),
    owed: ([, , k]) => (k === Infinity ? idle * lateShare(last) : owedShipments(k) / k),
    // The waits are at least c k (k - 1), so the last term lies above a line in 1/k.
    lowerBounds: [
      { base: 0, slope: material },
      between,
      { base: Math.min(flowing, loading), slope: Math.max(loading - flowing, 0) },
    ],
  };
}

/**
 * @typedef {object} Plan
 * @property {number} lot
 * @property {number[]} counts
 * @property {number} backorders The last stage's level, which fixes the timing.
 * @property {number} [mostOwed] Only a plan that can be run has this.
 * @property {(lot: number) => number} costAt The cost of these counts at any lot size.
 * @property {number} cost
 */

const MOST_SHIPMENTS = 1024;

/** S, all that is paid once a lot. @param {Chain} chain @param {number[]} counts */
const lotCost = ({ stages }, counts) =>
  stages.reduce((sum, s, j) => sum + s.setup + (s.shipment && s.shipment * counts[j]), 0);

/**
 * The plan with these counts, at the best lot size unless one is given.
 * @param {Chain} chain @param {Model} model @param {number[]} counts @param {number} [given]
 * @returns {Plan}
 */
function planFor(chain, model, counts, given) {
  const [fixed, stock] = [chain.demand * lotCost(chain, counts), model.stock(counts) / 2];
  const lot = given ?? Math.sqrt(fixed / stock);
  const costAt = (/** @type {number} */ size) => fixed / size + stock * size;
  const backorders = lot * model.waiting(counts);
  const mostOwed = model.owed && lot * model.owed(counts);
  return { lot, counts, backorders, mostOwed, costAt, cost: costAt(lot) };
}

/**
 * A plan's lot and counts, with these backorder levels over Q, priced by a model.
 * @param {Chain} chain @param {StagewiseModel} model
 * @param {{lot: number, counts: number[]}} plan @param {number[]} levels @returns {Plan}
 */
function repriced(chain, model, { lot, counts }, levels) {
  const held = { ...model, stock: () => model.stockAt(counts, levels), waiting: () => levels[1] };
  return planFor(chain, held, counts, lot);
}

/**
 * Tries ever larger counts at the producers, until a bound rules out all that remain. It yields
 * often, so that its caller can pause it or give it up.
 * @param {Chain} chain @param {Model} model
 * @returns {Generator<void, Plan | null>} Null if MOST_SHIPMENTS were not enough for a proof.
 */
function* bestPlan(chain, model) {
  const [supplier, maker, last] = chain.stages;
  if (!maker) return planFor(chain, model, [supplier.busy ? Infinity : 1]);
  const { slope } = model.lowerBounds[0];
  let best = { product: Infinity, counts: [1, 1, 1] };
  for (let most = 16; most <= MOST_SHIPMENTS; most *= 2) {
    const tried = (/** @type {Stage} */ stage) =>
      stage.shipment ? Array.from({ length: most }, (_, n) => n + 1) : [Infinity];
    const lastCounts = tried(last);
    for (const ki of tried(maker)) {
      yield;
      for (const kf of lastCounts) {
        // S W is convex in the supplier's count, so the best is next to the real minimum.
        const [S, W] = [lotCost(chain, [0, ki, kf]), model.stock([Infinity, ki, kf])];
        const below = Math.max(Math.floor(Math.sqrt((S * slope) / (supplier.shipment * W))), 1);
        for (let step = 0; step < 2; step++) {
          const kr = below + step;
          const product = (S + supplier.shipment * kr) * (W + slope / kr);
          if (product < best.product) best = { product, counts: [kr, ki, kf] };
        }
      }
    }
    const ruledOut = (/** @type {number} */ j) =>
      !chain.stages[j].shipment || leastBeyond(chain, model, j, most) >= best.product;
    if (best.product < Infinity && [1, 2].every(ruledOut))
      return planFor(chain, model, best.counts);
  }
  return null;
}

/**
 * A lower bound on S W wherever stage j has more than `most` shipments. By Cauchy and Schwarz, the
 * root of S W is at least the sum of the roots of its parts, paired in any way.
 * @param {Chain} chain @param {Model} model @param {number} j @param {number} most
 */
function leastBeyond({ stages }, { lowerBounds }, j, most) {
  const setup = stages.reduce((sum, stage) => sum + stage.setup, 0);
  const base = lowerBounds.reduce((sum, bound) => sum + bound.base, 0);
  if (!base) return 0;
  const [{ shipment }, { slope }] = [stages[j], lowerBounds[j]];
  const k = Math.max(most + 1, Math.sqrt((setup * slope) / (shipment * base)));
  const roots = stages.map((stage, i) =>
    Math.sqrt(
      i === j ? (setup + shipment * k) * (base + slope / k) : stage.shipment * lowerBounds[i].slope,
    ),
  );
  return roots.reduce((sum, root) => sum + root) ** 2;
}
