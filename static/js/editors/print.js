// Paper has no clicks: the folded parts of an analysis are printed open.
let folded = [];
addEventListener("beforeprint", () => {
  folded.push(...document.querySelectorAll("details.panel:not([open], .help), .panel > details:not([open])"));
  for (const part of folded) part.open = true;
});
addEventListener("afterprint", () => {
  for (const part of folded) part.open = false;
  folded = [];
});
