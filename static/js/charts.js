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
