// A row of the day's activities, which fill with their colors as they are covered.

import { badge, element, withAttributes } from "./dom.js";

export function tally(label, activities, covered) {
  const marks = activities.map((activity) => {
    const isCovered = covered.has(activity.id);
    const name = `${activity.label}: ${isCovered ? "covered" : "not yet"}`;
    const mark = withAttributes(badge(activity), { role: "img", "aria-label": name, title: name });
    mark.classList.toggle("cptg-uncovered", !isCovered);
    return mark;
  });
  const count = element("b", "cptg-count", `${label}: ${covered.size} of ${activities.length}`);
  return element("div", "cptg-tally", count, ...marks);
}
