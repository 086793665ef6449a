// The rows of a plan: they grow as they are filled, show their limits, take a paste, and get balloons.
const PAUSE_BEFORE_LIMITS_MS = 250;
const plan = document.getElementById("plan");
const rows = document.getElementById("rows");
const drawing = document.getElementById("drawing");
const image = drawing.querySelector("img");
const placing = document.getElementById("placing");
const fieldOf = (row, name) => row.querySelector(`[name$="_${name}"]`);
const isFilled = (row) => Boolean(fieldOf(row, "title").value || fieldOf(row, "drawn").value);
let chosen = rows.firstElementChild;
let typedInto;
let pause;
let asked = 0;
let isChanged = false;

function addRow() {
  const row = rows.lastElementChild.cloneNode(true);
  clearMistakes(row);
  for (const field of row.querySelectorAll("input, select")) Object.assign(field, { value: "", placeholder: "" });
  row.querySelector(".limits").replaceChildren();
  row.querySelector(".more").hidden = true;
  rows.append(row);
  return row;
}

function changed() {
  if (isFilled(rows.lastElementChild)) addRow();
  [...rows.children].forEach((row, place) => {
    row.querySelector(".number").textContent = place + 1;
    for (const field of row.querySelectorAll("[name]")) field.name = field.name.replace(/^row\d+/, `row${place}`);
  });
  drawBalloons();
  asked += 1;
  clearTimeout(pause);
  pause = setTimeout(showLimits, PAUSE_BEFORE_LIMITS_MS);
}

async function showLimits() {
  const question = asked;
  const response = await fetch("/plans/preview", { method: "POST", body: new FormData(plan), headers: FRAGMENT });
  const limits = response.ok && !response.redirected ? await response.json() : {};
  if (question !== asked) return;
  [...rows.children].forEach((row, place) => {
    const isBeingBegun = row.contains(document.activeElement) && !fieldOf(row, "drawn").value && !fieldOf(row, "kind").value;
    row.querySelector(".limits").innerHTML = isBeingBegun ? "" : (limits[place] ?? "");
  });
}

function drawBalloons() {
  for (const balloon of drawing.querySelectorAll(".balloon")) balloon.remove();
  [...rows.children].forEach((row, place) => {
    row.classList.toggle("chosen", row === chosen && image.hasAttribute("src"));
    const [left, top] = fieldOf(row, "balloon").value.split(" ");
    if (!top || !image.hasAttribute("src")) return;
    const balloon = Object.assign(document.createElement("b"), { className: "balloon", textContent: place + 1 });
    Object.assign(balloon.style, { left: `${left}%`, top: `${top}%` });
    drawing.append(balloon);
  });
  const what = [chosen.querySelector(".number").textContent, fieldOf(chosen, "title").value, fieldOf(chosen, "drawn").value];
  placing.textContent = image.hasAttribute("src") && isFilled(chosen) ? `${placing.dataset.text} ${what.join(" ")}` : "";
}

// A spreadsheet's rows come as lines of tabbed cells: a title, the size as drawn, and a count of positions.
function paste(event) {
  const lines = event.clipboardData.getData("text").split(/\r?\n/).filter((line) => line.trim());
  if (lines.length < 2 && !lines[0]?.includes("\t")) return;
  event.preventDefault();
  let table = lines.map((line) => line.split("\t").map((cell) => cell.trim()));
  // A first column of numbers is dropped. Above them may stand a heading, but a lone row is none.
  const isNumbered = table.every((cells, place) => cells.length > 2 && (/^\d+\.?$/.test(cells[0]) || (!place && table.length > 1)));
  if (isNumbered) table = table.map((cells) => cells.slice(1));
  const columns = ["title", "drawn", "positions"].slice(event.target.name.endsWith("_drawn") && table[0].length === 1 ? 1 : 0);
  let row = event.target.closest(".plan-row");
  for (const cells of table) {
    if (isFilled(row) && columns[0] === "title") row = rows.insertBefore(addRow(), row.nextSibling);
    // Further cells may be deviations, so they join the size, where they are read or refused, and are never dropped.
    const isCount = cells.length === 3 && /^[1-9]\d?$/.test(cells[2]);
    const values = isCount || cells.length < 3 ? cells : [cells[0], cells.slice(1).join(" ").trim()];
    values.forEach((value, place) => (fieldOf(row, columns[place]).value = value));
    if (isCount) row.querySelector(".more").hidden = false;
    const next = row.nextElementSibling;
    row = next && !(isFilled(next) && columns[0] === "title") ? next : rows.insertBefore(addRow(), next);
  }
  isChanged = true;
  changed();
}

rows.addEventListener("paste", (event) => /_(title|drawn)$/.test(event.target.name) && paste(event));
rows.addEventListener("focusin", (event) => {
  chosen = event.target.closest(".plan-row");
  if (event.target.matches("input")) typedInto = event.target;
  drawBalloons();
});
rows.addEventListener("click", (event) => {
  const action = event.target.dataset.row;
  const row = event.target.closest(".plan-row");
  if (action === "more") row.querySelector(".more").hidden = !row.querySelector(".more").hidden;
  if (action === "up") row.previousElementSibling?.before(row);
  if (action === "remove" && row !== rows.lastElementChild) {
    chosen = row.nextElementSibling;
    row.remove();
  }
  if (action) changed();
});
plan.addEventListener("input", (event) => {
  isChanged = true;
  clearMistakes(event.target.closest("label") ?? event.target);
  changed();
});
// Enter goes on to the next field, as in a spreadsheet, and never releases the plan.
plan.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  const fields = [...plan.querySelectorAll("input:not([type=hidden], [type=file])")].filter((one) => one.offsetParent);
  fields[fields.indexOf(event.target) + 1]?.focus();
});
for (const button of plan.querySelectorAll("[data-sign]")) {
  button.addEventListener("click", () => {
    const field = typedInto ?? fieldOf(chosen, "drawn");
    field.setRangeText(button.dataset.sign, field.selectionStart, field.selectionEnd, "end");
    field.focus();
    changed();
  });
}

image.addEventListener("click", (event) => {
  if (!isFilled(chosen)) return;
  const [left, top] = [event.offsetX / image.clientWidth, event.offsetY / image.clientHeight];
  fieldOf(chosen, "balloon").value = [left, top].map((share) => (100 * Math.min(Math.max(share, 0), 1)).toFixed(1)).join(" ");
  chosen = [...rows.children].find((row) => isFilled(row) && !fieldOf(row, "balloon").value) ?? chosen;
  isChanged = true;
  drawBalloons();
});
document.getElementById("picture-file").addEventListener("change", async (event) => {
  const body = new FormData();
  body.append("file", event.target.files[0]);
  const response = await fetch("/plans/picture", { method: "POST", body, headers: FRAGMENT });
  document.getElementById("picture-answer").innerHTML = response.ok ? "" : await response.text();
  if (!response.ok) return;
  plan.elements.picture.value = (await response.json()).picture;
  image.src = `/plans/picture/${plan.elements.picture.value}`;
  chosen = rows.firstElementChild;
  drawBalloons();
});
document.getElementById("no-picture").addEventListener("click", () => {
  plan.elements.picture.value = "";
  image.removeAttribute("src");
  drawBalloons();
});

plan.addEventListener("submit", () => (isChanged = false));
plan.addEventListener("answered", () => (isChanged = true));
addEventListener("beforeunload", (event) => isChanged && event.preventDefault());
changed();
