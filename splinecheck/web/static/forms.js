// A form is sent in the background, so that a refusal appears beside it and nothing typed is lost.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post") return;
  event.preventDefault();
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  const answer = form.querySelector(".answer") ?? form.appendChild(document.createElement("div"));
  answer.className = "answer";
  try {
    const body = new FormData(form, event.submitter);
    const response = await fetch(form.getAttribute("action"), { method: "POST", body, headers: { "X-Fragment": "1" } });
    if (response.redirected) return location.assign(response.url);
    const text = await response.text();
    if (response.headers.get("content-type").startsWith("text/html")) answer.innerHTML = text;
    else complain(answer, text);
  } catch {
    complain(answer, document.body.dataset.offline);
  }
  form.removeAttribute("aria-busy");
  answer.scrollIntoView({ block: "nearest" });
});

function complain(answer, text) {
  answer.replaceChildren(Object.assign(document.createElement("p"), { className: "notice bad", textContent: text }));
}

document.querySelector("[data-print]")?.addEventListener("click", () => print());
// A scanner's text replaces what the first field holds.
document.querySelector("input[autofocus]")?.select();
addEventListener("pageshow", () => document.querySelector("[aria-busy]")?.removeAttribute("aria-busy"));
