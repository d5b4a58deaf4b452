// Behaviour that every page has.

document.querySelector(".menu-toggle")?.addEventListener("click", ({ currentTarget: button }) => {
  button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") === "false");
});

document.querySelector("[data-print]")?.addEventListener("click", () => print());

// A double click must not create a record twice.
const sent = new WeakMap();
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  const question = event.submitter?.dataset.confirm ?? form.dataset.confirm;
  if (Date.now() - (sent.get(form) ?? 0) < 1500 || (question && !confirm(question))) event.preventDefault();
  else {
    sent.set(form, Date.now());
    sessionStorage.setItem("sent-from", location.href);
  }
});

// A report that has just been ordered is saved as soon as it is ready, and offers the way back.
const origin = sessionStorage.getItem("sent-from");
sessionStorage.removeItem("sent-from");
function deliver() {
  const back = document.getElementById("job-origin");
  if (!origin || origin === location.href || !back?.hidden) return;
  Object.assign(back, { href: origin, hidden: false });
  document.getElementById("job-file").click();
}
document.addEventListener("htmx:afterSettle", deliver);
deliver();

document.addEventListener("change", ({ target }) => {
  if (target.matches(".filters select, .filters [type=checkbox], [data-resubmit]")) {
    sessionStorage.setItem("scroll", JSON.stringify([location.pathname, scrollY, target.name]));
    target.form.submit();
  }
  if (target.type === "file") {
    const { fileLimit, tooLarge } = document.body.dataset;
    target.setCustomValidity([...target.files].some((file) => file.size > Number(fileLimit)) ? tooLarge : "");
    if (target.validity.customError) target.reportValidity();
  }
  if (target.dataset.tickAll) {
    for (const box of document.getElementsByName(target.dataset.tickAll)) box.checked = target.checked;
  }
});

// A form that reloads itself on each change comes back where the user was.
const [path, top, name] = JSON.parse(sessionStorage.getItem("scroll") ?? "[]");
sessionStorage.removeItem("scroll");
if (path === location.pathname) {
  document.getElementsByName(name)[0]?.focus({ preventScroll: true });
  scrollTo({ top });
}

// On a phone a wide table becomes a stack of cards, whose cells need their headings.
function labelCells() {
  for (const table of document.querySelectorAll("table.wide")) {
    const headings = [...table.tHead.rows[0].cells].map((cell) => cell.firstChild?.textContent.trim() ?? "");
    for (const cell of table.querySelectorAll("tbody td")) cell.dataset.heading = headings[cell.cellIndex];
  }
}
document.addEventListener("htmx:afterSettle", labelCells);
labelCells();
document.querySelector(".filters-toggle")?.addEventListener("click", ({ currentTarget: button }) => {
  button.form.classList.add("unfolded");
});

// A long form asks before it is left with changes unsaved.
for (const form of document.querySelectorAll("form[data-guard]")) {
  let changed = form.dataset.guard === "changed";
  form.addEventListener("input", () => (changed = true));
  form.addEventListener("submit", () => (changed = false));
  addEventListener("beforeunload", (event) => changed && event.preventDefault());
}
