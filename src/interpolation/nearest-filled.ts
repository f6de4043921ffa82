/** For each cell of an (energies, rows) table, the nearest filled cell of its row, the higher on a tie; -1 in an empty row. */
export function nearestFilled(cells: number, energies: number, isFilled: (cell: number) => boolean): Int32Array {
  const source = new Int32Array(cells);
  for (let start = 0; start < cells; start += energies) {
    for (let cell = start, below = -1; cell < start + energies; cell++)
      source[cell] = below = isFilled(cell) ? cell : below;
    for (let cell = start + energies - 1, above = -1; cell >= start; cell--) {
      if (source[cell] === cell) above = cell;
      else if (above >= 0 && (source[cell] < 0 || above - cell <= cell - source[cell])) source[cell] = above;
    }
  }
  return source;
}

/** As `nearestFilled`, but an empty row takes the cells of the nearest row that has any. A table without any keeps its own. */
export function standInCells(cells: number, energies: number, isFilled: (cell: number) => boolean): Int32Array {
  const source = nearestFilled(cells, energies, isFilled);
  const rows = cells / energies;
  const nearestRow = nearestFilled(rows, rows, (row) => source[row * energies] >= 0);
  return source.map((_, cell) => {
    const row = nearestRow[Math.floor(cell / energies)];
    return row < 0 ? cell : source[row * energies + (cell % energies)];
  });
}
