// The plan of the paper's formulas (21) to (26), rounded by its heuristic in the book's default
// interpretation. The chapter "The heuristic" has the same steps in Python.
/* exported papersPlan */

/** b/(Q g) in (21), with error 2 at a producer. @param {Stage} stage */
const papersShare = ({ busy, holding, shortage }) =>
  holding && holding / (shortage + (busy ? 2 : 1) * holding);

/** The effective holding cost at that share. @param {Stage} stage */
function coefficient(stage) {
  const share = papersShare(stage);
  return stage.holding * (1 - share) ** 2 + (share && stage.shortage * share ** 2);
}

/** The sum of c g over the stages, with this power of each producer's g.
 * @param {Chain} chain @param {number[]} counts @param {number} power */
const weight = ({ stages }, counts, power) =>
  stages.reduce((sum, s, j) => {
    return sum + coefficient(s) * stockFactor(s, counts[j]) ** (s.busy ? power : 1);
  }, 0);

/** The lot of (24) for these counts, and its cost by (22).
 * @param {Chain} chain @param {number[]} counts */
function trial(chain, counts) {
  const fixed = chain.demand * lotCost(chain, counts);
  const lot = Math.sqrt((2 * fixed) / weight(chain, counts, 1));
  return { lot, counts, cost: fixed / lot + (lot * weight(chain, counts, 2)) / 2 };
}

/** Step 1: the real counts of (26) at the lot of (25). While any is below 1, the least is fixed at
 * 1, and its shipment then acts as a further setup. @param {Chain} chain */
function realCounts({ demand, stages }) {
  const perUnit = stages.map((s) =>
    s.shipment ? Math.sqrt(coefficient(s) / (2 * demand * s.shipment)) : Infinity,
  );
  let setups = stages.reduce((sum, s) => sum + s.setup, 0);
  let stock = stages.reduce((sum, s) => sum + coefficient(s) * stockFactor(s, Infinity), 0);
  const lot = () => Math.sqrt((2 * demand * setups) / stock);
  for (const j of [0, 1, 2].sort((a, b) => perUnit[a] - perUnit[b])) {
    if (perUnit[j] * lot() >= 1) break;
    setups += stages[j].shipment;
    stock += coefficient(stages[j]);
  }
  return perUnit.map((rate) => Math.max(rate * lot(), 1));
}

/** Steps 2 to 5: round first the count whose two sides have differed most. @param {Chain} chain */
function rounded(chain) {
  let point = trial(chain, realCounts(chain));
  let free = [0, 1, 2].filter((j) => chain.stages[j].shipment);
  // Every free count has had the same number of passes, so sums rank them as means would.
  const differences = [0, 0, 0];
  while (free.length) {
    const sides = free.map((j) => {
      const [down, up] = [Math.floor, Math.ceil].map((round) =>
        trial(chain, point.counts.with(j, round(point.counts[j]))),
      );
      differences[j] += Math.abs(up.cost - down.cost);
      return { j, cheaper: up.cost < down.cost ? up : down };
    });
    const selected = sides.reduce((a, b) => (differences[b.j] > differences[a.j] ? b : a));
    point = selected.cheaper;
    free = free.filter((j) => j !== selected.j);
  }
  return point;
}

/** The lot, the counts, and the producers' backorder levels over Q. @param {Chain} chain */
function papersPlan(chain) {
  const { lot, counts } = rounded(chain);
  const [, maker, last] = chain.stages;
  const [gi, gf] = [stockFactor(maker, counts[1]), stockFactor(last, counts[2])];
  const [bi, bf] = [papersShare(maker) * gi, papersShare(last) * gf];
  // The maximum of (21) may ask for more than the last producer can owe.
  const most = last.shortage === Infinity ? 0 : gf;
  return { lot, counts, levels: [Math.min(bi, most), Math.min(Math.max(bi, bf), most)] };
}
