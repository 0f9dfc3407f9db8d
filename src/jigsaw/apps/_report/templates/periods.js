// The totals by year and month.
/* global byId, days */
/* exported startPeriods */

// `show` is called with the name and the days of the period that is chosen.
function startPeriods(show) {
  for (const button of byId("periods").querySelectorAll("[data-dates]")) {
    button.onclick = () => show(button.textContent, days.filter(({ date }) => date?.startsWith(button.dataset.dates)));
  }
  for (const toggle of byId("periods").querySelectorAll("[aria-expanded]")) {
    toggle.onclick = () => {
      const isOpen = toggle.closest("tbody").classList.toggle("open");
      toggle.setAttribute("aria-expanded", isOpen);
    };
  }
}
