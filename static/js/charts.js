// Draws the figures that core/charts.py builds.

export async function draw(box) {
  const { data, layout } = JSON.parse(box.querySelector("script").textContent);
  await Plotly.newPlot(box, data, layout, { displayModeBar: false, responsive: true });
  box.classList.toggle("linked", data.some((trace) => trace.customdata));
  box.on("plotly_click", ({ points: [{ customdata: path }] }) => {
    if (typeof path === "string" && /^\/[^/\\]/.test(path)) location.assign(path);
  });
}

document.querySelectorAll(".chart").forEach(draw);

// Plotly does not redraw for paper. With a viewBox, a drawing shrinks to the page instead of the page to it.
addEventListener("beforeprint", () => {
  for (const svg of document.querySelectorAll(".chart .main-svg[width]")) {
    svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
  }
});
addEventListener("afterprint", () => {
  for (const svg of document.querySelectorAll(".chart .main-svg")) svg.removeAttribute("viewBox");
});
