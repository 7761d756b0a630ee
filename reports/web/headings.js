// Copy the column headings that the reviewer chose to the tables of a resubmittal.

// Return each table of `sheets` as its columns, with the `chosen` heading of each. `columns` is the server's, by sheet.
export function listTables(sheets, columns = []) {
  return sheets.flatMap((sheet, index) => {
    const entries = (columns[index] ?? []).map((entry) => ({ ...entry, sheet, chosen: sheet.headings?.[entry.key] }));
    return [...Map.groupBy(entries, ({ key }) => key.split(",")[0]).values()];
  });
}

// Return the column of `previous` that `column` of `table` continues. A repeated or empty heading matches only in an identical header.
function findColumn(previous, table, column) {
  if (previous.length === table.length && previous.every(({ text }, index) => text === table[index].text)) return previous[table.indexOf(column)];
  const filterByText = (columns) => columns.filter(({ text }) => text && text === column.text);
  return filterByText(table).length === 1 && filterByText(previous).length === 1 ? filterByText(previous)[0] : undefined;
}

// Return `sheets` with the chosen headings of the most similar of `previousTables`, if over half of the printed headings match.
export function inheritHeadings(previousTables, sheets, columns) {
  const headings = new Map();
  for (const table of listTables(sheets, columns)) {
    const { sheet } = table[0];
    const countMatches = (previous) => table.filter((column) => column.text && findColumn(previous, table, column)).length;
    const hasSameTitle = (previous) => previous[0].sheet.title === sheet.title;
    const [match] = previousTables.filter((previous) => 2 * countMatches(previous) > Math.max(table.length, previous.length))
      .toSorted((first, second) => countMatches(second) - countMatches(first) || hasSameTitle(second) - hasSameTitle(first));
    for (const column of match ? table : []) {
      const chosen = findColumn(match, table, column)?.chosen;
      if (chosen) headings.set(sheet, { ...headings.get(sheet), [column.key]: chosen });
    }
  }
  return sheets.map((sheet) => (headings.has(sheet) ? { ...sheet, headings: headings.get(sheet) } : sheet));
}
