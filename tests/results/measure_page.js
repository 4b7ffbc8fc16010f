// Appended to a copy of a report, so that the browser says what it made of the page.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const texts = (selector, within) => all(selector, within).map((element) => element.textContent);
const one = (selector) => document.querySelector(selector);

function picked() {
  const points = (kind) => one(`#picker-body .${kind}`)?.getAttribute("d").split(/[ML]/).slice(1) ?? [];
  return {
    name: one("#picker-choice").selectedOptions[0].textContent,
    facts: one("#picker-facts").textContent,
    heights: Object.fromEntries(["counts", "fit", "shock", "forecast"].map(
      (kind) => [kind, points(kind).map((point) => -parseFloat(point.split(" ")[1]))])),
    forecast: one("#picker-forecast").lastChild?.textContent,
    links: all("#picker-links tr").slice(1).map((row) => texts("td", row)),
    marked: one(".chosen")?.getAttribute("href"),
  };
}

// As a reader would: by the list, by a point on the first map, and by a link.
function usePicker() {
  const steps = { first: picked() };
  one("#picker-choice").value = "0";
  one("#picker-choice").dispatchEvent(new Event("change"));
  steps.listed = picked();
  const shape = one('.land > use[href="#shape5"]');
  if (shape) {
    shape.scrollIntoView({ block: "center" });
    const box = shape.getBoundingClientRect();
    document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2)
      .dispatchEvent(new MouseEvent("click", { bubbles: true }));
    steps.clicked = picked();
  }
  one("#picker-links button")?.click();
  steps.followed = picked();
  return steps;
}

window.addEventListener("load", () => {
  const picker = one("#picker-body") && usePicker();
  const pictures = all("svg[role=img]");
  const clipped = pictures.flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    return all("text", svg).filter((text) => {
      const box = text.getBoundingClientRect();
      return box.left < frame.left - 1 || box.right > frame.right + 1 ||
             box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
    });
  });
  const facts = {
    width: window.innerWidth,
    headings: texts("h2"),
    verdict: one(".verdict").textContent,
    labels: texts("svg text, td"),
    pictures: pictures.length,
    blank_pictures: pictures.filter((svg) => svg.getBBox().height < 50).length,
    clipped: clipped.map((text) => text.textContent),
    overflows: document.documentElement.scrollWidth > window.innerWidth,
    scrolling_figures: all("figure").filter((figure) => figure.scrollWidth > figure.clientWidth + 1).length,
    outside_references: all("[src], [href]:not([href^='#shape'])").length,
    maps: all(".land").map((land) => ({
      title: land.parentNode.querySelector("text")?.textContent,
      tips: texts(":scope > use > title", land),
      right: land.getBoundingClientRect().right,
    })),
    picker,
  };
  parent.postMessage("FACTS:" + encodeURIComponent(JSON.stringify(facts)) + ":", "*");
});
