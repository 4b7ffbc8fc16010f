// Appended to a copy of a report, so that the browser says what it made of the page.
const pictures = [...document.querySelectorAll("svg")];
const clipped = pictures.flatMap((svg) => {
  const frame = svg.getBoundingClientRect();
  return [...svg.querySelectorAll("text")].filter((text) => {
    const box = text.getBoundingClientRect();
    return box.left < frame.left - 1 || box.right > frame.right + 1 ||
           box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
  });
});
const facts = {
  headings: [...document.querySelectorAll("h2")].map((heading) => heading.textContent),
  verdict: document.querySelector(".verdict").textContent,
  labels: [...document.querySelectorAll("svg text, td")].map((label) => label.textContent),
  pictures: pictures.length,
  blank_pictures: pictures.filter((svg) => svg.getBBox().height < 50).length,
  clipped: clipped.map((text) => text.textContent),
  overflows: document.documentElement.scrollWidth > window.innerWidth,
  active_elements: document.querySelectorAll("[src], [href], script:not(#measure)").length,
};
document.body.textContent = "FACTS:" + encodeURIComponent(JSON.stringify(facts)) + ":";
