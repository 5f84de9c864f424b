// Rows behave like a spreadsheet's: Enter moves down, and pasted cells fill across and down.
import { addRow, changed, control, form, isShown, part, partsOf, rowsOf } from "./rows.js";

const inputsOf = (row) => partsOf(row).filter(isShown).map(control).filter((input) => input?.tagName === "INPUT");

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
  event.preventDefault(); // a stray Enter must not save
  const row = event.target.closest(".sheet-row");
  const next = event.shiftKey ? row?.previousElementSibling : row?.nextElementSibling;
  if (next) control(part(next, event.target.parentElement.dataset.key)).focus();
});

form.addEventListener("paste", (event) => {
  const first = event.target.closest(".sheet-row");
  const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
  if (!first || !inputsOf(first).includes(event.target) || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const list = first.closest(".rows");
  const [top, left] = [rowsOf(list).indexOf(first), inputsOf(first).indexOf(event.target)];
  text.split(/\r?\n/).slice(0, 1000).forEach((line, down) => {
    const inputs = inputsOf(rowsOf(list)[top + down] ?? addRow(list)).slice(left);
    line.split("\t").slice(0, inputs.length).forEach((cell, across) => (inputs[across].value = cell.trim()));
  });
  changed();
});
