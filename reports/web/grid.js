// A table of text fields that takes a paste from a spreadsheet. It is redrawn in place, so that typing is never lost.
import { createElement } from "./work.js";

// A spreadsheet quotes only a cell that holds a line break or a doubled quote. Any other quote is an inch or ditto mark.
export function parsePastedCells(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"\t]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/y;
  text = text.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  for (let match, end = "\t"; end; ) {
    match = cell.exec(text);
    end = match[3];
    rows.at(-1).push(match[2] ?? (/\n|""/.test(match[1]) ? match[1].replaceAll('""', '"') : `"${match[1]}"`));
    if (end === "\n") rows.push([]);
  }
  return rows;
}

function resizeChildren(container, count, create) {
  while (container.children.length > count) container.lastChild.remove();
  while (container.children.length < count) container.append(create(container.children.length));
  return [...container.children];
}

const setOnlyChild = (parent, child) => parent.firstChild === child || parent.replaceChildren(child);

export class Grid {
  // `write(row, column, cells, field)` gets what was typed or pasted. `after` takes the focus on Escape.
  constructor(table, { tag, write, select, after }) {
    Object.assign(this, { table, tag, write, after });
    this.head = table.createTHead().insertRow();
    this.body = table.createTBody();
    table.addEventListener("focusin", ({ target }) => target.position && select?.(...target.position, target));
    table.addEventListener("change", ({ target }) => this.commit(target));
    table.addEventListener("paste", (event) => this.paste(event));
    table.addEventListener("keydown", (event) => event.target.position && this.key(event));
  }

  commit(field) {
    if (!field?.position || field.value === field.drawn) return;
    field.drawn = field.value;
    this.write(...field.position, [[field.value]], field);
  }

  paste(event) {
    const cells = parsePastedCells(event.clipboardData.getData("text/plain"));
    if (!event.target.position || (cells.length === 1 && cells[0].length === 1)) return;
    event.preventDefault();
    event.target.value = event.target.drawn;
    this.write(...event.target.position, cells, event.target);
  }

  key(event) {
    const field = event.target;
    const [row, column] = field.position;
    const isWhole = field.selectionEnd - field.selectionStart === field.value.length;
    const atStart = isWhole || field.selectionEnd === 0, atEnd = isWhole || field.selectionStart === field.value.length;
    const isLine = this.tag === "input";
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || event.isComposing) return;
    if (event.key === "Escape") return field.value === field.drawn ? this.after.focus() : (field.value = field.drawn);
    const next = {
      Enter: [row + 1, column],
      ArrowDown: (isLine || atEnd) && [row + 1, column],
      ArrowUp: (isLine || atStart) && [row - 1, column],
      ArrowLeft: atStart && [row, column - 1],
      ArrowRight: atEnd && [row, column + field.parentNode.colSpan],
    }[event.key];
    if (!next) return;
    event.preventDefault();
    this.commit(field);
    const to = this.field(...next);
    to?.focus();
    to?.select();
  }

  fields(row) {
    return [...(this.body.rows[row]?.querySelectorAll(`td > ${this.tag}`) ?? [])];
  }

  field(row, column) {
    return this.fields(row).findLast((field) => field.position[1] <= column);
  }

  clear() {
    this.commit(document.activeElement);
    this.body.replaceChildren();
  }

  // `heads` and each row's `head` are nodes or text. A cell has text, name, and perhaps span, note, state and list.
  draw(heads, rows) {
    resizeChildren(this.head, heads.length, () => createElement("th", { scope: "col" })).forEach((th, index) => setOnlyChild(th, heads[index]));
    resizeChildren(this.body, rows.length, () => createElement("tr")).forEach((tr, row) => {
      const { head, cells, state } = rows[row];
      const create = (index) => index ? createElement("td", {}, createElement(this.tag, { autocomplete: "off", spellcheck: false }), createElement("small"))
        : createElement("th", { scope: "row" });
      const [th, ...tds] = resizeChildren(tr, cells.length + 1, create);
      tr.className = state ?? "";
      setOnlyChild(th, head);
      let column = 0;
      tds.forEach((td, index) => {
        const cell = cells[index], field = td.firstChild;
        const isBeingTyped = field === document.activeElement && field.value !== (field.drawn ?? "");
        if (!isBeingTyped && field.value !== cell.text) field.value = cell.text;
        Object.assign(field, { drawn: cell.text, position: [row, column], cell, ariaLabel: cell.name, title: cell.title ?? "" });
        field.ariaInvalid = cell.state === "faulty" ? "true" : null;
        if (cell.list) field.setAttribute("list", cell.list);
        else field.removeAttribute("list");
        td.lastChild.textContent = cell.note ?? "";
        td.className = cell.state ?? "";
        column += td.colSpan = cell.span ?? 1;
      });
    });
  }
}
