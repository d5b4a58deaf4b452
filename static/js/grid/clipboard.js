// Cells as a spreadsheet puts them on the clipboard: tabs between cells, and quotes round a cell
// that holds a line break.
export function parseCells(text) {
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  for (;;) {
    const [, quoted, plain, end] = cell.exec(source);
    // Excel leaves the quotes of a one-line cell as they are, so there they belong to the text.
    const wrapped = quoted !== undefined && /[\n\t]|""/.test(quoted);
    rows.at(-1).push(wrapped ? quoted.replaceAll('""', '"') : (plain ?? `"${quoted}"`));
    if (end === "") return rows;
    if (end === "\n") rows.push([]);
  }
}
