// A form is sent in the background, so that a refusal appears beside it and nothing typed is lost.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post") return;
  event.preventDefault();
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  // An answer that holds a form of its own has to stand outside this one.
  const own = document.getElementById(form.dataset.answer) ?? form.querySelector(".answer");
  const answer = own ?? form.appendChild(document.createElement("div"));
  answer.className = "answer";
  clearMistakes(form);
  try {
    const body = new FormData(form, event.submitter);
    const action = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action");
    const response = await outcome(await fetch(action, { method: "POST", body, headers: FRAGMENT }), answer);
    if (response.redirected) return location.assign(response.url);
    const text = await response.text();
    if (response.headers.get("content-type").startsWith("text/html")) answer.innerHTML = text;
    else complain(answer, text);
  } catch {
    complain(answer, document.body.dataset.offline);
  }
  form.removeAttribute("aria-busy");
  if (!placeMistakes(answer, form)) answer.scrollIntoView({ block: "nearest" });
  answer.querySelector("[autofocus]")?.focus();
  form.dispatchEvent(new Event("answered", { bubbles: true }));
});

const FRAGMENT = { "X-Fragment": "1" };

// Status 202 is the progress of a long job, which is shown in `place` until the job ends.
async function outcome(response, place) {
  while (response.status === 202) {
    place.innerHTML = await response.text();
    response = await fetch(`/tasks/${place.querySelector("[data-task]").dataset.task}`, { headers: FRAGMENT });
  }
  return response;
}

// Move each notice that names a field of `form` to that field. Return whether there was one.
function placeMistakes(source, form) {
  let first;
  for (const notice of source.querySelectorAll("[data-field]")) {
    const fields = [...form.querySelectorAll("input:not([type=hidden]), select, textarea")];
    const named = (name) => fields.find((field) => name && field.name === name);
    const key = notice.dataset.field;
    const field = named(key) ?? (["plan", "designation"].includes(key) ? named("what") : undefined);
    if (!field) continue;
    for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    field.closest(".more")?.removeAttribute("hidden");
    if (!field.getClientRects().length) continue;
    notice.classList.add("mistake");
    notice.id = `mistake-${field.name}`;
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-describedby", notice.id);
    (field.closest("label") ?? field.parentElement).append(notice);
    first ??= field;
  }
  first?.focus();
  first?.parentElement.scrollIntoView({ block: "nearest" });
  return Boolean(first);
}

function clearMistakes(root) {
  for (const notice of root.querySelectorAll(".mistake")) notice.remove();
  for (const field of root.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
}

// A whole page that waits for a long job is loaded again when its answer is ready.
async function awaitPage(place) {
  const { ready } = place.querySelector("[data-task]").dataset;
  try {
    await outcome(new Response(place.innerHTML, { status: 202 }), place);
    place.textContent = ready; // this stays if the answer is a file to save
    location.reload();
  } catch {
    complain(place, document.body.dataset.offline);
  }
}

function complain(answer, text) {
  answer.replaceChildren(Object.assign(document.createElement("p"), { className: "notice bad", textContent: text }));
}

// A click on a heading sorts the table by that column: by its figures where it has any, and a second click reverses it.
for (const heading of document.querySelectorAll("[data-sortable] thead th")) {
  heading.tabIndex = 0;
  const sort = () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    const key = (row) => row.cells[heading.cellIndex].dataset.order ?? row.cells[heading.cellIndex].textContent.trim();
    const order = (one, other) => one - other || (isNaN(one - other) ? one.localeCompare(other, undefined, { numeric: true }) : 0);
    for (const other of heading.parentElement.children) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    body.append(...[...body.rows].sort((one, other) => sign * order(key(one), key(other))));
  };
  heading.addEventListener("click", sort);
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sort());
}

document.querySelector("[data-print]")?.addEventListener("click", () => print());
// A scanner's text replaces what the first field holds.
document.querySelector("input[autofocus]")?.select();
addEventListener("pageshow", () => document.querySelector("[aria-busy]")?.removeAttribute("aria-busy"));

document.querySelectorAll("[data-waits]").forEach(awaitPage);
for (const form of document.querySelectorAll("main form")) {
  if (document.querySelector("main > [data-field]")) placeMistakes(document.querySelector("main"), form);
}
