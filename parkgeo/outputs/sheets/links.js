// The links between steps and map also work without this. It centers the map on a number, and
// brings the officer back to the same tour, since a step may be taken several times in a day.
for (const card of document.querySelectorAll("article")) {
  const lines = [...card.querySelectorAll(".steps li")];
  const sketch = card.querySelector(".sketch");
  let current = card.querySelector("li.start");

  const show = (element) => {
    card.querySelectorAll(".shown").forEach((other) => other.classList.remove("shown"));
    element.classList.add("shown");
    element.scrollIntoView({ block: "center", inline: "center" });
  };
  const nearestLine = (number) => {
    const away = (line) => Math.abs(lines.indexOf(line) - lines.indexOf(current));
    const taken = lines.filter((line) => line.querySelector(".number")?.textContent === number);
    return taken.sort((a, b) => away(a) - away(b))[0];
  };

  card.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (!link) return;
    event.preventDefault();
    let target = document.getElementById(link.getAttribute("href").slice(1));
    if (link.matches(".place")) target = nearestLine(link.textContent);
    if (link.matches(".resume")) target = current;
    if (target === sketch) {
      // From the bar at the bottom, keep the place of the step that is in the middle of the screen.
      const box = (line) => line.getBoundingClientRect();
      const read = lines.find((line) => box(line).bottom > innerHeight / 2);
      if (read && box(read).top < innerHeight / 2) current = read;
      const mark = current.querySelector(".number")?.getAttribute("href").slice(1);
      target = document.getElementById(mark ?? `${sketch.id}-start`);
    }
    current = link.closest("li") ?? target.closest("li") ?? current;
    show(target);
  });

  const first = card.querySelector("[id$='-map-start']").getBoundingClientRect();
  const frame = sketch.getBoundingClientRect();
  const across = first.x + first.width / 2 - frame.x - frame.width / 2;
  sketch.scrollBy(across, first.y - frame.y - frame.height / 2);
}
