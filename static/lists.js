// On a phone a list shows each row as a card, and its cells then need their headings beside them.
for (const table of document.querySelectorAll("table.records")) {
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  for (const cell of table.querySelectorAll("td")) {
    cell.dataset.label = headings[cell.cellIndex];
    if (!cell.textContent.trim()) cell.replaceChildren();
  }
  table.classList.add("labelled");
}
