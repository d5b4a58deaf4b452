// Previewing and saving. Whatever goes wrong, the model on the screen stays as it is.
import { element } from "../dom.js";

const MOST_REMARKS = 50;
const byId = (id) => document.getElementById(id);

// The answer's JSON. Throws if there is none, as when the user has been signed out.
export async function ask(url, fields) {
  // Signing in again in another tab renews the token.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? document.querySelector("[name=csrfmiddlewaretoken]").value;
  const body = new FormData();
  for (const [name, value] of Object.entries(fields ?? {})) body.set(name, value);
  return (await fetch(url, fields && { method: "POST", headers: { "X-CSRFToken": token }, body })).json();
}

// Shows the server's verdict and remarks, and returns its answer unless the model has changed meanwhile.
export async function preview({ history, saver, words }, goTo) {
  const { text } = history;
  const answer = await ask(words.previewUrl, { document: text, version: saver.version }).catch(() => ({ error: { message: words.noAnswer } }));
  if (text !== history.text) return null;
  function open(gap) {
    goTo(gap);
    const input = document.querySelector(".tree-side [aria-invalid]");
    input?.closest("details")?.setAttribute("open", "");
    input?.focus();
  }
  const links = (answer.gaps ?? []).slice(0, MOST_REMARKS).map((gap) => element("button", { type: "button", onclick: () => open(gap) }, gap.message));
  byId("verdict").textContent = answer.verdict ?? answer.error.message;
  byId("remarks").replaceChildren(...links, ...(answer.notes ?? []).map((note) => element("p", {}, note)));
  return answer;
}

export class Saver {
  #busy = false;

  constructor(history, words) {
    Object.assign(this, { history, words, version: Number(words.version), saved: history.text, message: "" });
    for (const button of document.querySelectorAll("[data-save]")) {
      button.addEventListener("click", () => this.save(button.dataset.save === "leave"));
    }
    addEventListener("beforeunload", (event) => this.dirty && event.preventDefault());
  }

  get dirty() {
    return this.history.text !== this.saved;
  }

  showState() {
    byId("saved").textContent = this.dirty ? this.words.unsaved : this.message;
  }

  async save(leave, version = this.version) {
    if (this.#busy) return;
    this.#busy = true;
    const { text } = this.history;
    const fields = { document: text, version, comment: byId("comment").value };
    const answer = await ask(this.words.saveUrl, fields).catch(() => ({ error: { message: this.words.offline } }));
    this.#busy = false;
    Object.assign(byId("save-fault"), { hidden: !answer.error, textContent: answer.error?.message });
    const conflict = Object.assign(byId("conflict"), { hidden: !answer.conflict });
    if (answer.conflict) {
      conflict.querySelector("span").textContent = answer.conflict;
      conflict.querySelector("button").onclick = () => this.save(leave, answer.version);
    } else if (!answer.error) {
      Object.assign(this, { version: answer.version, saved: text, message: answer.message });
      byId("comment").value = "";
      this.showState();
      if (leave) location.assign(this.words.pageUrl);
    }
  }
}
