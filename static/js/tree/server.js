// Saving. Whatever goes wrong, the tree on the screen stays as it is.

const byId = (id) => document.getElementById(id);

// The answer's JSON. Throws if there is none, as when the user has been signed out.
export async function ask(url, fields) {
  // Signing in again in another tab renews the token.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? document.querySelector("[name=csrfmiddlewaretoken]").value;
  const body = new FormData();
  for (const [name, value] of Object.entries(fields ?? {})) body.set(name, value);
  return (await fetch(url, fields && { method: "POST", headers: { "X-CSRFToken": token }, body })).json();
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
