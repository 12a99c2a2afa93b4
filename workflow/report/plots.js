// The plots that can be explored. Names reach the page only as text nodes or as canvas text.
const CHROMOSOME_COLOURS = ["#0072b2", "#56b4e9"];
const LD_COLOURS = ["#8c8c8c", "#56b4e9", "#009e73", "#e69f00", "#d55e00"];
const [INK, LEAD, REACH, GENE_ROWS] = ["#1c2127", "#d55e00", 14, 3];
const tip = document.getElementById("tip");

Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = "#525c66";

function pValue(height) {
  if (height < 3) return (10 ** -height).toPrecision(2);
  const [digits, carried] = (10 ** (Math.ceil(height) - height)).toExponential(1).split("e");
  return `${digits}e${Number(carried) - Math.ceil(height)}`;
}

function describe(data, k) {
  const { name, gene, place, y, r2, locus } = data.points;
  const [, chrom, position] = place[k].match(/^(.*):(\d+)$/) ?? [];
  return [
    name[k],
    gene[k] && `Gene: ${gene[k]}`,
    chrom && `Chromosome ${chrom}, at ${Number(position).toLocaleString("en")}`,
    data.evidence ? `p = ${pValue(y[k])}` : `${data.label}: ${y[k].toPrecision(3)}`,
    r2 && `r² = ${r2[k]}`,
    locus?.[k] && `Locus ${locus[k]}`,
  ].filter(Boolean);
}

function showTip(lines, event) {
  tip.replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  tip.hidden = false;
  tip.style.left = 0;
  const room = document.documentElement.clientWidth - tip.offsetWidth - 6;
  tip.style.left = `${Math.max(4, Math.min(event.pageX + 14, room))}px`;
  tip.style.top = `${event.pageY + 16}px`;
}

// The point under the pointer, if any. A lead variant wins over the neighbours that it covers.
function pointAt(chart, data, event) {
  let [best, least] = [-1, REACH];
  const { x, y } = data.points;
  const leads = new Set(data.leads);
  for (let k = 0; k < x.length; k++) {
    const across = chart.scales.x.getPixelForValue(x[k]) - event.offsetX;
    if (Math.abs(across) > REACH) continue;
    const up = chart.scales.y.getPixelForValue(y[k]) - event.offsetY;
    const distance = Math.hypot(across, up) - (leads.has(k) ? 3 : 0);
    if (distance < least) [best, least] = [k, distance];
  }
  return best;
}

// Write each text at its place, unless that is taken by an earlier one.
function labeller(context, low, high, taken = []) {
  return (text, x, y, reach = [x, x]) => {
    const half = context.measureText(text).width / 2 + 3;
    x = Math.max(low + half, Math.min(x, high - half));
    const [left, right] = [Math.min(x - half, reach[0]), Math.max(x + half, reach[1])];
    if (taken.some((other) => left < other.right && other.left < right && Math.abs(y - other.y) < 13)) return false;
    taken.push({ left, right, y });
    context.fillText(text, x, y);
    return true;
  };
}

function annotate(chart, data) {
  const { ctx, chartArea, scales } = chart;
  const { x, y, name, gene } = data.points;
  ctx.save();
  Object.assign(ctx, { font: `12px ${Chart.defaults.font.family}`, textAlign: "center", fillStyle: "#525c66" });
  const onAxis = labeller(ctx, 0, chart.width);
  for (const [at, text] of data.axis.ticks ?? []) onAxis(text, scales.x.getPixelForValue(at), chartArea.bottom + 16);
  ctx.fillStyle = INK;
  if (data.line !== null) {
    const at = scales.y.getPixelForValue(data.line);
    for (let left = chartArea.left; left < chartArea.right; left += 8) ctx.fillRect(left, at, 4, 1);
  }
  const diamonds = data.leads.map((k) => {
    const middle = scales.x.getPixelForValue(x[k]);
    return { left: middle - 4, right: middle + 4, y: scales.y.getPixelForValue(y[k]) + 4 };
  });
  const [write, written] = [labeller(ctx, chartArea.left, chart.width, diamonds), new Set()];
  for (const k of data.named) {
    const text = (data.points.r2 ? name[k] : gene[k].replace(/^near /, "") || name[k]).slice(0, 24);
    const at = [scales.x.getPixelForValue(x[k]), scales.y.getPixelForValue(y[k]) + (y[k] > 0 ? -11 : 17)];
    if (written.size < (data.leads.length ? 20 : 6) && !written.has(text) && write(text, ...at)) written.add(text);
  }
  ctx.font = `italic 11px ${Chart.defaults.font.family}`;
  const inTrack = labeller(ctx, chartArea.left, chart.width);
  for (const [text, ...ends] of data.genes ?? []) {
    const [left, right] = ends.map((at) => Math.max(chartArea.left, Math.min(scales.x.getPixelForValue(at), chartArea.right)));
    for (let row = 0; row < GENE_ROWS; row++) {
      const at = scales.x.bottom + 12 + 19 * row;
      if (!inTrack(text, (left + right) / 2, at, [left, right])) continue;
      ctx.fillRect(left, at + 3, Math.max(right - left, 2), 2);
      break;
    }
  }
  ctx.restore();
}

// A few weights are easier to see on stems.
function stems({ ctx, scales }, { points: { x, y, colour }, evidence }) {
  if (evidence || x.length > 2000) return;
  const zero = scales.y.getPixelForValue(0);
  x.forEach((at, k) => {
    ctx.fillStyle = `${CHROMOSOME_COLOURS[colour[k]]}80`;
    ctx.fillRect(scales.x.getPixelForValue(at) - 0.5, zero, 1, scales.y.getPixelForValue(y[k]) - zero);
  });
}

function draw(canvas, data, colours, choose) {
  const { x, y, colour, credible, locus } = data.points;
  const all = x.map((_, k) => k);
  const bySize = (rows) => [...rows].sort((a, b) => Math.abs(y[b]) - Math.abs(y[a]));
  const passing = data.line === null ? all : all.filter((k) => y[k] >= data.line * 0.9999);
  data.named = bySize(data.leads ?? passing).slice(0, 200);
  data.leads ??= [];
  const radius = x.length > 2000 ? 1.8 : 3;
  const set = (rows, style) => ({ data: rows.map((k) => ({ x: x[k], y: y[k] })), borderWidth: 0, clip: false, radius, ...style });
  const datasets = [
    set(data.leads, { pointStyle: "rectRot", radius: 7, backgroundColor: credible ? "#cc79a7" : LEAD, borderColor: INK, borderWidth: credible ? 1 : 0 }),
    set(all.filter((k) => credible?.[k]), { backgroundColor: "transparent", borderColor: INK, borderWidth: 1 }),
    ...colours.map((backgroundColor, c) => set(all.filter((k) => colour[k] === c), { backgroundColor })).reverse(),
  ];
  const [low, high] = [Math.min(0, ...y), Math.max(0, data.line ?? 0, ...y)];
  const [min, max] = data.axis.range ?? [-0.01, 1.01];
  const own = Boolean(data.axis.ticks); // these are written by `annotate`, as far as they have room
  const chart = new Chart(canvas, {
    type: "scatter",
    data: { datasets },
    options: {
      animation: false,
      events: [],
      maintainAspectRatio: false,
      layout: { padding: { top: 8, right: 8, bottom: data.genes?.length ? 19 * GENE_ROWS : 0 } },
      plugins: { legend: { display: false }, tooltip: { enabled: false } },
      scales: {
        x: {
          min,
          max,
          grid: { display: false },
          ticks: { display: !own, includeBounds: false, maxRotation: 0, maxTicksLimit: 7 },
          title: { display: true, text: data.axis.title, padding: { top: own ? 16 : 2 } },
        },
        y: {
          min: low && low - 0.12 * (high - low),
          max: high + 0.12 * (high - low),
          grid: { color: ({ tick }) => (tick.value ? "#eef1f4" : "#9aa3ac") },
          ticks: { includeBounds: false, maxTicksLimit: 7 },
          title: { display: true, text: data.label },
        },
      },
    },
    plugins: [{ id: "annotate", beforeDatasetsDraw: (each) => stems(each, data), afterDatasetsDraw: (each) => annotate(each, data) }],
  });
  const point = (event) => {
    const k = pointAt(chart, data, event);
    canvas.style.cursor = locus?.[k] ? "pointer" : "";
    if (k < 0) tip.hidden = true;
    else showTip(describe(data, k), event);
    return k;
  };
  canvas.addEventListener("mousemove", point);
  canvas.addEventListener("mouseleave", () => (tip.hidden = true));
  canvas.addEventListener("click", (event) => {
    const k = point(event);
    if (locus?.[k]) choose(locus[k]);
  });
}

// Let a section's loci be chosen from their list and from its tables, and give the way to do so.
function offerLoci(box) {
  const list = box.querySelector("select");
  const show = () => {
    for (const panel of box.querySelectorAll(".locus")) {
      panel.hidden = panel.dataset.locus !== list.value;
      const [canvas, data] = [panel.querySelector("canvas"), panel.querySelector(".region")];
      if (!panel.hidden && canvas && !Chart.getChart(canvas)) draw(canvas, JSON.parse(data.textContent), LD_COLOURS);
    }
  };
  const choose = (number) => {
    list.value = number;
    show();
    tip.hidden = true;
    box.scrollIntoView({ behavior: "smooth", block: "nearest" });
  };
  list.addEventListener("change", show);
  show();
  const offered = new Set([...list.options].map((option) => option.value));
  for (const table of document.querySelectorAll(`.table[data-owner="${box.dataset.owner}"]`)) {
    const at = [...table.querySelectorAll("th")].findIndex((header) => header.textContent === "locus");
    for (const { cells } of table.querySelector("tbody").rows) {
      const number = cells[at]?.dataset.value;
      if (!offered.has(number)) continue;
      const { textContent } = cells[at];
      cells[at].replaceChildren(Object.assign(document.createElement("button"), { textContent, onclick: () => choose(number) }));
    }
  }
  return choose;
}

for (const data of document.querySelectorAll(".genome")) {
  const figure = data.closest("figure");
  const loci = document.querySelector(`.loci[data-owner="${figure.dataset.owner}"]`);
  figure.querySelector(".picture").hidden = true;
  for (const each of figure.querySelectorAll(".plot, .hint")) each.hidden = false;
  draw(figure.querySelector("canvas"), JSON.parse(data.textContent), CHROMOSOME_COLOURS, loci && offerLoci(loci));
}
