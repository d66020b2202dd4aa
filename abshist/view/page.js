"use strict";
// Draws the page struct of html.go. Text from the history reaches the document only as textContent.
// Only what is in view is in the document, so the cost of a frame does not grow with the history.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const { events, arrows, ticks, violation } = data;
const NEVER = ticks.length;
const MARGIN = 20, GAP = 14, BAR = 26, TOP = 8;
const scroller = $("scroller"), canvas = $("canvas");
const clamp = (x, lo, hi) => Math.max(lo, Math.min(hi, x));
const inViolation = (e) => e.fault || e.place;

let now = NEVER - 1; // the last tick that is shown
let stepping = false; // the reader has chosen a commitment point
let selected = null;
let layout;

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = getComputedStyle(canvas).font;
const characterWidth = ruler.measureText("0").width;
const widthOf = (text) => (/^[ -~]*$/.test(text) ? text.length * characterWidth : ruler.measureText(text).width) + 20;

const nameRuler = document.createElement("canvas").getContext("2d");
nameRuler.font = "13px system-ui, sans-serif"; // that of .lane-name
const GUTTER = [...new Set(events.map((e) => e.lane))].reduce((most, lane) => Math.max(most, Math.ceil(nameRuler.measureText(lane).width) + 28), 84);

// Gives each client a row, or several if its calls overlap.
function assignRows(shown) {
  const clients = new Map();
  for (const e of shown) {
    if (!clients.has(e.client)) clients.set(e.client, []);
    const rows = clients.get(e.client);
    let row = rows.slice(-64).find((r) => r.busyUntil < e.start);
    if (!row) rows.push((row = { lane: e.lane }));
    row.busyUntil = e.end;
    e.row = row;
  }
  const rows = [...clients].sort((a, b) => a[0] - b[0]).flatMap(([, own]) => own);
  rows.forEach((row, i) => (row.index = i));
  return rows;
}

// Spaces the ticks so that every bar has room for its label. Time keeps its order, not its scale.
function arrange() {
  const shown = $("only").checked ? events.filter(inViolation) : events;
  const ending = Array.from({ length: NEVER + 1 }, () => []);
  const used = new Uint8Array(NEVER + 1);
  for (const e of events) e.row = null;
  for (const e of shown) {
    ending[e.end].push(e);
    used[e.start] = used[e.end] = 1;
  }
  const x = new Float64Array(NEVER + 1);
  for (let t = 0, at = GUTTER + MARGIN - GAP; t <= NEVER; t++) {
    x[t] = at += used[t] * GAP;
    for (const e of ending[t]) at = Math.max(at, x[e.start] + widthOf(e.label));
    if (ending[t].some((e) => e.start === t)) continue; // a bar of no duration grows to the right
    x[t] = at;
  }
  const origin = GUTTER + MARGIN;
  const stretch = clamp((scroller.clientWidth - origin - 2 * MARGIN) / (x[NEVER] - origin), 1, 2); // a short history fills the view
  x.forEach((at, t) => (x[t] = origin + (at - origin) * stretch));
  const rows = assignRows(shown);
  const rowHeight = clamp(Math.floor((scroller.clientHeight - 2 * TOP - 16) / rows.length), 42, 84);
  layout = { shown, x, rows, rowHeight, width: x[NEVER] + MARGIN };
  $("sheet").style.width = `max(100%, ${layout.width}px)`;
  $("sheet").style.height = `max(100%, ${2 * TOP + rows.length * rowHeight}px)`;
  drawOverview();
}

const isPending = (e) => e.end > now;
const left = (e) => layout.x[e.start];
const middle = (e) => TOP + (e.row.index + 0.5) * layout.rowHeight;
function right(e) {
  const until = !isPending(e) ? e.end : now === NEVER - 1 ? NEVER : now;
  return Math.max(layout.x[until], left(e) + widthOf(isPending(e) ? e.call : e.label));
}

// Returns where an arrow leaves and arrives: where its bars overlap, or else at their nearest ends.
function arrowEnds(a, k) {
  const from = events[a.from], to = events[a.to];
  const lo = Math.max(left(from), left(to)), hi = Math.min(right(from), right(to));
  let x1 = hi - Math.min(hi - lo, 90) * (0.25 + 0.5 * ((k * 0.618) % 1)), x2 = x1;
  if (lo > hi) [x1, x2] = left(from) > left(to) ? [lo + 12, hi - 12] : [hi - 12, lo + 12];
  const down = Math.sign(middle(to) - middle(from));
  return { x1, x2, y1: middle(from) + (down || 1) * BAR / 2, y2: middle(to) - (down || -1) * (BAR / 2 + 1), down };
}

function arrowPath({ x1, y1, x2, y2, down }) {
  const reach = down ? Math.max(14, Math.abs(y2 - y1) / 2) : 16;
  const leave = down || 1, arrive = down || -1;
  return `M${x1} ${y1}C${x1} ${y1 + leave * reach} ${x2} ${y2 - arrive * reach} ${x2} ${y2}` +
    `M${x2 - 4} ${y2 - arrive * 7}L${x2} ${y2}L${x2 + 4} ${y2 - arrive * 7}`;
}

function drawEvent(e, i, view) {
  const x1 = Math.max(left(e), view.left - 10) - view.left, x2 = Math.min(right(e), view.right + 10) - view.left;
  const y = middle(e) - view.top, text = isPending(e) ? e.call : e.label;
  const current = e === selected || (stepping && (e.start === now || e.end === now));
  const classes = { event: true, pending: isPending(e), fault: e.fault, culprit: i === violation?.culprit, current };
  const group = add(canvas, "g", { class: Object.keys(classes).filter((c) => classes[c]).join(" "), "data-event": i });
  add(group, "rect", { x: x1, y: y - BAR / 2, width: x2 - x1, height: BAR, rx: 5 });
  const x = Math.max(left(e) - view.left, Math.min(GUTTER + 10, right(e) - view.left - widthOf(text))); // in the bar, and if possible in view
  add(group, "text", { x: x + 10, y }, text);
  if (e.place) {
    const badge = add(group, "g", { class: classes.culprit ? "badge illegal" : "badge" });
    add(badge, "circle", { cx: x + 1, cy: y - BAR / 2 - 2, r: e.place < 100 ? 9 : 12 });
    add(badge, "text", { x: x + 1, y: y - BAR / 2 - 2 }, e.place);
  }
}

function drawArrow(a, k, view) {
  const current = stepping && a.at === now;
  if (a.at > now || (a.implied <= now && !current) || !events[a.from].row || !events[a.to].row) return;
  const { x1, y1, x2, y2, down } = arrowEnds(a, k);
  if (Math.max(x1, x2) < view.left || Math.min(x1, x2) > view.right) return;
  if (Math.max(y1, y2) < view.top - BAR || Math.min(y1, y2) > view.bottom) return;
  add(canvas, "path", {
    class: "edge" + (a.onCycle ? " cycle" : "") + (current ? " current" : "") + (a.implied <= now ? " implied" : ""),
    d: arrowPath({ x1: x1 - view.left, y1: y1 - view.top, x2: x2 - view.left, y2: y2 - view.top, down }),
    "data-arrow": k,
  });
}

function draw() {
  const { clientWidth: width, clientHeight: height, scrollLeft, scrollTop } = scroller;
  const view = { left: scrollLeft, right: scrollLeft + width, top: scrollTop, bottom: scrollTop + height };
  const { rows, rowHeight } = layout;
  const first = Math.max(0, Math.floor((view.top - TOP) / rowHeight));
  const inView = rows.slice(first, first + Math.ceil(height / rowHeight) + 1);
  const topOf = (row) => TOP + row.index * rowHeight - view.top;
  canvas.replaceChildren();
  canvas.setAttribute("width", width);
  canvas.setAttribute("height", height);
  for (const row of inView) {
    if (row.index % 2) add(canvas, "rect", { class: "band", y: topOf(row), width, height: rowHeight });
  }
  if (stepping) {
    const x = layout.x[now] - view.left;
    add(canvas, "line", { class: "now", x1: x, x2: x, y2: height });
  }
  events.forEach((e, i) => {
    if (!e.row || e.start > now || e.row.index < first || e.row.index >= first + inView.length) return;
    if (left(e) <= view.right && right(e) >= view.left) drawEvent(e, i, view);
  });
  arrows.forEach((a, k) => drawArrow(a, k, view));
  add(canvas, "rect", { class: "gutter", width: GUTTER, height });
  add(canvas, "line", { class: "divider", x1: GUTTER, x2: GUTTER, y2: height });
  for (const row of inView) {
    add(canvas, "text", { class: "lane-name", x: 16, y: topOf(row) + rowHeight / 2 }, row.lane);
  }
  const shownPart = $("overview").firstChild;
  shownPart.setAttribute("x", (1000 * view.left) / layout.width);
  shownPart.setAttribute("width", Math.max(4, (1000 * width) / layout.width));
}

function drawOverview() {
  const overview = $("overview");
  overview.replaceChildren();
  overview.toggleAttribute("hidden", layout.width <= scroller.clientWidth);
  add(overview, "rect", { class: "window", height: 10 });
  const marks = new Set(layout.shown.filter(inViolation).map((e) => Math.floor((997 * left(e)) / layout.width)));
  for (const x of marks) add(overview, "rect", { class: "mark", x, width: 3, height: 10 });
}

// Centres the events if they fit, and otherwise the first of them.
function reveal(list) {
  list = list.filter((e) => e?.row);
  if (list.length > 0) {
    const centre = (lo, hi, room) => {
      const from = list.reduce((m, e) => Math.min(m, lo(e)), Infinity), to = list.reduce((m, e) => Math.max(m, hi(e)), 0);
      const span = Math.min(hi(list[0]) - lo(list[0]), room / 2);
      return (to - from <= room - 24 ? (from + to) / 2 : lo(list[0]) + span / 2) - room / 2;
    };
    scroller.scrollLeft = centre(left, (e) => (isPending(e) ? left(e) + widthOf(e.call) : right(e)), scroller.clientWidth - GUTTER) - GUTTER;
    scroller.scrollTop = centre((e) => middle(e) - BAR, (e) => middle(e) + BAR, scroller.clientHeight);
  }
  draw();
}

const revealViolation = () => reveal([events[violation?.culprit], ...events.filter(inViolation)]);

// Shows the history as it stood at a tick, and returns the events that the tick touched.
function setNow(tick, chosen) {
  now = clamp(tick, 0, NEVER - 1);
  stepping = chosen;
  const said = [], touched = [];
  for (const e of events) {
    if (e.start === now) said.push(`start ${e.call}`);
    if (e.end === now) said.push(`complete ${e.label}`);
    if (e.start === now || e.end === now) touched.push(e);
  }
  for (const a of arrows.filter((a) => a.at === now)) {
    said.push(`order ${events[a.from].call} before ${events[a.to].call}`);
    touched.push(events[a.to]);
  }
  $("commitment").textContent = `tick ${ticks[now]}: ${said.join("; ")}`;
  $("step").value = now;
  $("back").disabled = now === 0;
  $("forward").disabled = now === NEVER - 1;
  return touched;
}

function stepTo(tick) {
  selected = null;
  const e = setNow(tick, true).find((e) => e.row);
  const x = layout.x[now] - scroller.scrollLeft, y = e ? middle(e) - scroller.scrollTop : BAR;
  if (x < GUTTER + MARGIN || x > scroller.clientWidth - 140) scroller.scrollLeft = layout.x[now] - scroller.clientWidth / 2;
  if (y < BAR || y > scroller.clientHeight - BAR) scroller.scrollTop = middle(e) - scroller.clientHeight / 2;
  draw();
}

function describe(target) {
  const { event, arrow } = target.closest("[data-event], [data-arrow]")?.dataset ?? {};
  if (arrow !== undefined) {
    const a = arrows[arrow];
    return `${events[a.from].call} precedes ${events[a.to].call}\ncommitted at tick ${ticks[a.at]}`;
  }
  if (event === undefined) return "";
  const e = events[event];
  return [
    isPending(e) && e.end !== NEVER ? e.call : e.full ?? e.label,
    `${e.lane}, ` + (isPending(e) ? `since tick ${ticks[e.start]}, uncompleted` : `ticks ${ticks[e.start]}-${ticks[e.end]}`),
    e.site,
  ].filter(Boolean).join("\n");
}

function hover({ target, clientX, clientY }) {
  const tip = $("tooltip");
  tip.textContent = describe(target);
  tip.hidden = tip.textContent === "";
  tip.style.left = tip.style.top = "0";
  tip.style.left = `${clamp(clientX + 14, 0, innerWidth - tip.offsetWidth - 4)}px`;
  tip.style.top = `${clamp(clientY + 16, 0, innerHeight - tip.offsetHeight - 4)}px`;
}

function listEvents(id, heading, { omitted, items }) {
  if (items.length === 0) return;
  add($("report"), "h3", {}, heading);
  if (omitted > 0) add($("report"), "p", { class: "note" }, `after ${omitted} earlier events`);
  const list = add($("report"), "ol", { id }), numbered = id === "linearization";
  items.forEach((item, k) => {
    const button = add(add(list, "li", numbered && k === items.length - 1 ? { class: "illegal" } : {}), "button", { type: "button" });
    const e = events[item.event];
    if (numbered) add(button, "b", { class: "place" }, k + 1);
    if (numbered && e) e.place = k + 1;
    add(button, "span", {}, item.label);
    button.disabled = !e;
    button.onclick = () => {
      selected = e;
      setNow(NEVER, false);
      reveal([e]);
    };
  });
  list.scrollTop = list.scrollHeight;
}

function writeReport() {
  const report = $("report");
  report.hidden = $("focus").hidden = false;
  add(report, "h2", {}, violation.undecided ? "Undecided" : `Violation of ${violation.rule}`);
  add(report, "p", { id: "detail" }, violation.detail);
  listEvents("linearization", "Illegal linearization", violation.linearization);
  if (violation.expected || violation.actual) add(report, "p", { id: "mismatch" }, `expected ${violation.expected || "no result"}, got ${violation.actual || "no result"}`);
  listEvents("cycle", "Cycle: each precedes the next, and the last the first", violation.cycle);
  if (violation.cycle.items.length === 0) listEvents("faults", "Events at fault", violation.events);
}

$("title").textContent = data.title;
$("extent").textContent = data.extent;
$("legend-fault").hidden = !violation;
$("legend-edge").hidden = !data.abstract;
$("legend-place").hidden = !violation?.linearization.items.length;
$("stepper").hidden = !data.abstract || NEVER === 0;
$("step").max = NEVER - 1;
if (violation) writeReport();
setNow(NEVER, false);
arrange();
revealViolation();

scroller.onscroll = draw;
scroller.onmousemove = hover;
scroller.onmouseleave = () => ($("tooltip").hidden = true);
window.onresize = () => { arrange(); draw(); };
$("only").onchange = () => { arrange(); revealViolation(); };
$("jump").onclick = () => { setNow(NEVER, false); revealViolation(); };
$("back").onclick = () => stepTo(now - 1);
$("forward").onclick = () => stepTo(now + 1);
$("step").oninput = () => stepTo($("step").valueAsNumber);
$("overview").onpointerdown = $("overview").onpointermove = ({ buttons, clientX }) => {
  const box = $("overview").getBoundingClientRect();
  if (buttons) scroller.scrollLeft = ((clientX - box.left) / box.width) * layout.width - scroller.clientWidth / 2;
};
document.onkeydown = (press) => {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[press.key];
  if (!direction || $("stepper").hidden || press.altKey || press.metaKey) return;
  press.preventDefault();
  stepTo(now + direction);
};
