const settings = { displayModeBar: false, responsive: true, showSendToCloud: false, showTips: false };

for (const chart of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(chart.dataset.figure);
  Plotly.newPlot(chart, data, layout, settings);
}
