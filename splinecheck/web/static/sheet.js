// Each change shows the file anew, so what is stored is always what was last seen.
const form = document.querySelector("form[data-previews]");
let isOutdated = false;

function preview() {
  isOutdated = form.hasAttribute("aria-busy");
  if (!isOutdated && form.querySelector("[type=file]").files.length) form.requestSubmit();
}

form.addEventListener("change", ({ target }) => {
  if (target.name === "save_as") return;
  if (target.type === "file") form.querySelector(".answer")?.replaceChildren();
  form.querySelector("[data-stores]")?.setAttribute("disabled", "");
  preview();
});
form.addEventListener("answered", () => isOutdated && preview());

document.querySelector("[data-blank]")?.addEventListener("click", ({ currentTarget }) => {
  currentTarget.search = new URLSearchParams({ what: form.elements.what.value });
});
