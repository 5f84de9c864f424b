// The cells of a table, a page at a time. The table itself is the text of a hidden field: tabs between cells.

const PAGE = 25;

export class Cells {
  constructor(widget) {
    this.field = widget.querySelector("textarea");
    this.body = widget.querySelector(".cells tbody");
    this.pager = widget.querySelector(".pager");
    this.columns = [...widget.querySelectorAll(".cells thead th")].slice(1);
    this.rows = this.field.value ? this.field.value.split("\n").map((line) => line.split("\t")) : [];
    this.faults = new Set();
    this.body.addEventListener("input", ({ target }) => this.fill(target, [[target.value]]));
    this.body.addEventListener("keydown", (event) => this.move(event));
    this.pager.addEventListener("click", ({ target }) => target.dataset.turn && this.turnTo(this.first + PAGE * target.dataset.turn));
    this.turnTo(0);
  }

  get isEmpty() {
    return !this.field.value.trim();
  }

  turnTo(line) {
    this.first = PAGE * Math.floor(Math.max(0, Math.min(line, this.rows.length)) / PAGE);
    this.body.replaceChildren();
    this.grow();
  }

  /** Draw the page's rows that are not there yet, with an empty one to type in. */
  grow() {
    const end = Math.min(Math.max(this.rows.length + 1, 3), this.first + PAGE);
    for (let line = this.first + this.body.rows.length; line < end; line++) {
      const row = this.body.insertRow();
      row.append(Object.assign(document.createElement("th"), { scope: "row", textContent: line + 1 }));
      this.columns.forEach((heading, column) => {
        const input = Object.assign(document.createElement("input"), { value: this.rows[line]?.[column] ?? "", className: heading.className });
        input.ariaLabel = `${heading.textContent}, ${line + 1}`;
        Object.assign(input.dataset, { line, column });
        row.insertCell().append(input);
      });
    }
    this.pager.hidden = this.rows.length < PAGE;
    this.pager.querySelector("span").textContent = `${this.first + 1}–${end} / ${this.rows.length}`;
    this.mark(this.faults);
  }

  /** `faults` holds "row.column title" for each cell at fault. */
  mark(faults) {
    this.faults = faults;
    for (const input of this.body.querySelectorAll("input")) {
      input.ariaInvalid = faults.has(`${+input.dataset.line + 1}.${this.columns[input.dataset.column].textContent}`) ? "true" : null;
    }
  }

  fill(corner, block) {
    const [top, left] = [+corner.dataset.line, +corner.dataset.column];
    block.forEach((cells, down) => {
      while (this.rows.length <= top + down) this.rows.push([]);
      cells.forEach((text, across) => (this.rows[top + down][left + across] = text.replace(/\s/g, " ")));
    });
    this.store();
    this.grow();
  }

  replace(rows) {
    this.rows = rows;
    this.store();
    this.turnTo(0);
  }

  store() {
    this.field.value = this.rows.map((row) => row.join("\t")).join("\n");
    this.field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  move(event) {
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const line = Math.max(0, +event.target.dataset.line + step);
    if (line < this.first || line >= this.first + PAGE) this.turnTo(line);
    this.body.querySelector(`[data-line="${line}"][data-column="${event.target.dataset.column}"]`)?.select();
  }
}
