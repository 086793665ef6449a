// The last product's method, rollers, gauges and lot must not pass unseen to the next one that is scanned.
const product = document.querySelector("[data-of]");
const inherited = new Set(product.querySelectorAll("input, select"));

function choose(what) {
  if (what.trim() === product.dataset.of) return;
  for (const field of inherited) field.type === "checkbox" ? (field.checked = false) : (field.value = "");
  inherited.clear();
}

product.addEventListener("input", (event) => inherited.delete(event.target));
const form = product.closest("form");
form.elements.what.addEventListener("change", (event) => choose(event.target.value));
form.addEventListener("submit", (event) => choose(event.submitter?.value || form.elements.what.value));
