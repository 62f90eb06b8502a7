"use strict";
// The calculator and the curves of one page, from the data that calculator.py wrote into it.
const page = JSON.parse(document.getElementById("data").textContent);
const form = document.getElementById("calculator");
const along = document.getElementById("along");
const SLACK = 1e-9;
const radians = (x) => (x * Math.PI) / 180;
const sum = (items) => items.reduce((total, item) => total + item, 0);

function erf(x) {
  if (Math.abs(x) > 6) return Math.sign(x);
  let term = x, total = x;
  for (let n = 1; n < 200; n++) total += term *= (2 * x * x) / (2 * n + 1);
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total;
}

const OPERATIONS = {
  Add: (a, b) => a + b, Sub: (a, b) => a - b, Mult: (a, b) => a * b, Div: (a, b) => a / b, Pow: Math.pow,
  USub: (a) => -a, UAdd: (a) => a, radians, degrees: (x) => (x * 180) / Math.PI, erf, erfc: (x) => 1 - erf(x),
  sind: (x) => Math.sin(radians(x)), cosd: (x) => Math.cos(radians(x)), tand: (x) => Math.tan(radians(x)),
};

function compute(tree, valueOf) {
  if (typeof tree === "number") return tree;
  if (typeof tree === "string") return valueOf(tree);
  return (OPERATIONS[tree[0]] || Math[tree[0]])(...tree.slice(1).map((part) => compute(part, valueOf)));
}

const toUnit = (axis, x) =>
  axis.log ? Math.log(x / axis.low) / Math.log(axis.high / axis.low) : (x - axis.low) / (axis.high - axis.low);
const fromUnit = (axis, u) => (axis.log ? axis.low * (axis.high / axis.low) ** u : axis.low + (axis.high - axis.low) * u);
const isInside = (unit) => unit >= -SLACK && unit <= 1 + SLACK;

// The B-splines that are not zero at x, by the recurrence of Cox and de Boor.
function basis({ t, k }, x) {
  const count = t.length - k - 1;
  let span = k;
  while (span < count - 1 && x >= t[span + 1]) span++;
  let shares = [1];
  for (let degree = 1; degree <= k; degree++) {
    const next = new Array(degree + 1).fill(0);
    shares.forEach((share, i) => {
      const low = t[span + 1 + i - degree], rise = (x - low) / (t[span + 1 + i] - low);
      next[i] += share * (1 - rise);
      next[i + 1] += share * rise;
    });
    shares = next;
  }
  return { first: span - k, count, shares };
}

const MODELS = {
  spline(fit, unit) {
    const bases = fit.knots.map((knots, i) => basis(knots, unit[i]));
    const from = (axis, place) =>
      axis === bases.length
        ? fit.values[place]
        : sum(bases[axis].shares.map((share, i) => share * from(axis + 1, place * bases[axis].count + bases[axis].first + i)));
    return from(0, 0);
  },
  polynomial: (fit, unit) =>
    sum(fit.powers.map((powers, term) => powers.reduce((c, n, i) => c * (2 * unit[i] - 1) ** n, fit.coefficients[term]))),
  smooth: (fit, unit) =>
    fit.mean + sum(fit.unit_points.map((point, n) => {
      const r = Math.sqrt(5 * sum(point.map((p, i) => ((unit[i] - p) / fit.lengths[i]) ** 2)));
      return fit.weights[n] * (1 + r + (r * r) / 3) * Math.exp(-r);
    })),
  formula: (fit, unit, values) => compute(fit.tree, (name) => values[fit.axes.findIndex((axis) => axis.name === name)]),
  cells(fit, unit) {
    const cellOf = (edges, u) => edges.slice(1, -1).filter((edge) => edge < u).length;
    return fit.values[fit.edges.reduce((place, edges, i) => place * (edges.length - 1) + cellOf(edges, unit[i]), 0)] ?? NaN;
  },
};

function lookUp(fit, values) {
  const unit = values.map((value, i) => toUnit(fit.axes[i], value));
  if (!unit.every(isInside)) return NaN;
  const value = MODELS[fit.kind](fit, unit, values);
  return fit.log ? Math.exp(value) : value;
}

// It gives any formula's value, working out each definition that it needs once.
function evaluator(sheet, given) {
  const known = new Map(given), definitions = new Map(sheet.definitions);
  const value = (tree) => compute(tree, valueOf);
  function valueOf(name) {
    if (!known.has(name)) {
      const definition = definitions.get(name);
      const fit = page.fits[definition.fit];
      known.set(name, fit ? lookUp(fit, definition.at.map(value)) : value(definition));
    }
    return known.get(name);
  }
  return value;
}

const shown = (x, digits = 5) => String(Number(x.toPrecision(digits))).replace("-", "−");

function element(parent, tag, text = "", attributes = {}) {
  const made = document.createElementNS(parent.namespaceURI, tag);
  made.textContent = text;
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return parent.appendChild(made);
}

function problemsOf(typed, value) {
  const labelOf = (name) => [...form.querySelectorAll("input")].find((input) => input.name === name).dataset.label;
  const blank = [...typed].filter(([, number]) => !Number.isFinite(number));
  if (blank.length) return blank.map(([name]) => `${labelOf(name)} needs a number.`);
  const signed = new Set(page.axes.map((axis) => axis.name));
  const negative = [...typed].filter(([name, number]) => number < 0 && !signed.has(name));
  if (negative.length) return negative.map(([name]) => `${labelOf(name)} cannot be below 0.`);
  return page.axes
    .filter((axis) => !isInside(toUnit(axis, value(axis.name))))
    .map((axis) => `${axis.label} = ${shown(value(axis.name), 4)} is outside ${shown(axis.low)} to ${shown(axis.high)}.`);
}

function showRows(sheet, value) {
  for (const row of sheet.rows) {
    const line = element(document.getElementById("results"), "tr"), number = value(row.value);
    const error = row.error === null ? NaN : value(row.error), hasValue = Number.isFinite(number);
    const margin = row.is_relative ? `± ${shown(100 * error, 2)}%` : `± ${shown(error, 2)}`;
    element(line, "th", row.label, { scope: "row", class: "words" });
    element(line, "td", hasValue ? `${shown(number)} ${row.unit}` : "outside its range", { "data-value": number });
    element(line, "td", hasValue && Number.isFinite(error) ? margin : "", { "data-error": error });
  }
}

function ticks(axis) {
  if (axis.log && axis.high > 4 * axis.low) {
    const decades = Math.log10(axis.high / axis.low), steps = decades > 3 ? [1] : [1, 2, 5], found = [];
    for (let power = Math.floor(Math.log10(axis.low)); power <= Math.log10(axis.high); power += Math.ceil(decades / 7))
      found.push(...steps.map((step) => step * 10 ** power));
    return found.filter((x) => isInside(toUnit(axis, x)));
  }
  const rough = (axis.high - axis.low) / 6, size = 10 ** Math.floor(Math.log10(rough));
  const step = size * [1, 2, 5, 10].find((n) => n * size >= rough), first = Math.ceil(axis.low / step - SLACK);
  return Array.from({ length: Math.floor(axis.high / step + SLACK) - first + 1 }, (_, i) => (first + i) * step);
}

function draw(sheet, point) {
  const plot = document.getElementById("plot"), legend = document.getElementById("legend"), axis = page.axes[along.selectedIndex];
  plot.replaceChildren();
  legend.replaceChildren();
  if (!point) return;
  const xs = Array.from({ length: 161 }, (_, i) => fromUnit(axis, i / 160));
  const at = (x) => sheet.curves.map((curve) => evaluator(sheet, [...point, [axis.name, x]])(curve.value));
  const rows = xs.map(at), every = rows.flat().filter(Number.isFinite);
  if (!every.length) return;
  const most = Math.max(...every), least = Math.min(...every), room = 0.05 * (most - least) || 0.05 * Math.abs(most) || 1;
  const log = least >= 0 && most > 15 * least;
  const up = log ? { low: Math.max(least, 1e-5 * most) / 1.1, high: most * 1.1, log } : { low: least - room, high: most + room };
  const width = Math.max(plot.clientWidth, 280), height = Math.min(0.7 * width, 360);
  plot.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const px = (x) => 58 + (width - 72) * toUnit(axis, x), py = (y) => height - 42 - (height - 66) * toUnit(up, y);
  for (const x of ticks(axis)) {
    element(plot, "path", "", { d: `M${px(x)} ${py(up.low)}V${py(up.high)}`, class: "grid" });
    element(plot, "text", shown(x), { x: px(x), y: height - 26, "text-anchor": "middle" });
  }
  for (const y of ticks(up)) {
    element(plot, "path", "", { d: `M${px(axis.low)} ${py(y)}H${px(axis.high)}`, class: "grid" });
    element(plot, "text", shown(y), { x: 52, y: py(y) + 4, "text-anchor": "end" });
  }
  element(plot, "text", axis.label, { x: (width + 44) / 2, y: height - 6, "text-anchor": "middle" });
  element(plot, "text", page.symbol, { x: 58, y: 14 });
  const readings = sheet.curves.map((curve, n) => {
    const isDrawn = (i) => rows[i]?.[n] >= up.low;
    const d = xs.map((x, i) => (isDrawn(i) ? `${isDrawn(i - 1) ? "L" : "M"}${px(x)} ${py(rows[i][n])}` : "")).join("");
    element(plot, "path", "", { d, class: `curve line-${n}` });
    const item = element(legend, "li", "", { class: `line-${n}` });
    element(item, "span", curve.label);
    return element(item, "b");
  });
  const cursor = element(plot, "path", "", { class: "cursor" }), place = element(legend, "li", "", { class: "quiet place" });
  function read(x) {
    cursor.setAttribute("d", `M${px(x)} ${py(up.low)}V${py(up.high)}`);
    place.textContent = `at ${axis.label} = ${shown(x, 4)}`;
    at(x).forEach((y, n) => (readings[n].textContent = Number.isFinite(y) ? ` ${shown(y)}` : " –"));
  }
  read(point.get(axis.name));
  plot.onpointermove = (event) => {
    const box = plot.getBoundingClientRect(), x = ((event.clientX - box.left) * width) / box.width;
    read(fromUnit(axis, Math.min(Math.max((x - 58) / (width - 72), 0), 1)));
  };
  plot.onpointerleave = () => read(point.get(axis.name));
}

function update() {
  const choices = [...form.querySelectorAll("select")];
  const sheet = page.sheets[choices.reduce((place, select) => place * select.length + select.selectedIndex, 0)];
  const typed = new Map([...form.querySelectorAll("input")].map((input) => [input.name, input.valueAsNumber]));
  const value = evaluator(sheet, typed), problems = problemsOf(typed, value);
  document.getElementById("results").replaceChildren();
  document.getElementById("refusal").textContent = problems.length ? `There is no result: ${problems.join(" ")}` : "";
  if (!problems.length) showRows(sheet, value);
  draw(sheet, problems.length ? null : new Map(page.axes.map((axis) => [axis.name, value(axis.name)])));
}

form.addEventListener("input", update);
form.addEventListener("submit", (event) => event.preventDefault());
along.addEventListener("input", update);
addEventListener("resize", update);
update();
