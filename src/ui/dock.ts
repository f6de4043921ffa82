// On a narrow or low screen the sliders are docked at its foot (styles/narrow.css), and the page scrolls behind them.

const isDocked = (sliders: HTMLElement): boolean => getComputedStyle(sliders).position === "fixed";

/** Tells the styles how high the dock is. */
export function leaveRoomFor(sliders: HTMLElement, view: HTMLElement): void {
  new ResizeObserver(() => view.style.setProperty("--dock", `${sliders.offsetHeight}px`)).observe(sliders);
}

/** Scrolls to the nearest plot, unless one is in sight. The dock stays where it is, so a drag goes on. */
export function keepPlotInSight(sliders: HTMLElement): void {
  if (!isDocked(sliders)) return;
  const floor = sliders.getBoundingClientRect().top;
  const shifts = [...document.querySelectorAll(".plot")]
    .filter((plot) => !plot.closest("[hidden], details:not([open])"))
    // With its title.
    .map((plot) => ({
      top: (plot.closest(".card") ?? plot).getBoundingClientRect().top,
      bottom: plot.getBoundingClientRect().bottom,
    }))
    .map(({ top, bottom }) => (top < 0 ? top : Math.max(bottom - floor, 0)));
  const [least = 0] = shifts.sort((a, b) => Math.abs(a) - Math.abs(b));
  scrollBy(0, least);
}
