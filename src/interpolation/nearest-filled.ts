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
