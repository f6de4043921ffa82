/** For each cell of an area with shape (energies, offsets), the peak of its offset. */
export function rowPeaks(area: Float32Array, energies: number): Float32Array {
  const peaks = new Float32Array(area.length);
  for (let start = 0; start < area.length; start += energies) {
    let peak = 0;
    for (let cell = start; cell < start + energies; cell++) peak = Math.max(peak, area[cell]);
    for (let cell = start; cell < start + energies; cell++) peaks[cell] = peak;
  }
  return peaks;
}
