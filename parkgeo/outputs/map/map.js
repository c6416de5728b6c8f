// Joins the controls to the drawing, the legend and the answers.

const FINGER_PIXELS = 24;

function startMap(map, data) {
  const part = (name) => document.getElementById(`map-${name}`);
  const fill = (target, parts) => target.replaceChildren(...parts.filter(Boolean));
  const drawing = new Drawing(map, data);
  const period = () => data.periods[part("period").selectedIndex];
  const layer = () => data.layers[part("layer").selectedIndex];
  const patrol = () => period().patrols[part("patrol").selectedIndex - 1];
  const answers = () => new Answers(data, drawing, period());
  // The reader's question is kept, so that another shift can answer it again.
  let question = () => [];

  const paint = () => drawing.paint(layer(), period(), patrol());
  const showLayer = () => {
    paint();
    fill(part("legend"), legend(layer(), period(), data));
  };
  const showTable = () => fill(part("table").lastElementChild, [part("table").open && answers().everyStreet()]);
  const showDuties = () => fill(part("duties"), (patrol()?.duties ?? []).map(([hours, task]) => tallied([task], hours)));
  const showPeriod = () => {
    const picked = part("patrol").value;
    const names = ["Nothing", ...period().patrols.map((own) => own.name)];
    fill(part("patrol"), names.map((name) => new Option(name, name, false, name === picked)));
    fill(part("citywide"), [answers().citywide()]);
    fill(part("answer"), question(answers()));
    showLayer();
    showTable();
    showDuties();
  };
  const ask = (asked, lines = []) => {
    question = asked;
    drawing.mark(lines);
    fill(part("answer"), question(answers()));
    if (part("answer").hasChildNodes()) reveal(part("answer"));
  };
  const askAt = (point, reach) => {
    const index = drawing.nearest(point, reach);
    if (index === null) ask(() => []);
    else ask((own) => own.ofBlock(index), [drawing.blocks[index].line]);
  };

  wireSearch(searchable(data, drawing), (place, text) => {
    if (!place) return ask((own) => (text ? own.ofUnknown(text) : []));
    const paid = place.blocks.map((index) => drawing.blocks[index].line);
    const lines = paid.length ? paid : place.lines;
    drawing.frame(lines.flat());
    ask((own) => (place.lines ? own.ofStreet(place) : own.ofNeighborhood(place)), lines);
  });
  map.on("click", ({ layerPoint }) => askAt(layerPoint, FINGER_PIXELS));
  map.on("keydown", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) askAt(map.latLngToLayerPoint(map.getCenter()), Number.MAX_VALUE);
  });
  map.on("zoomend", paint);
  part("layer").addEventListener("change", showLayer);
  part("period").addEventListener("change", showPeriod);
  part("table").addEventListener("toggle", showTable);
  part("patrol").addEventListener("change", () => {
    showDuties();
    paint();
    drawing.frame((patrol()?.blocks ?? []).flatMap((index) => drawing.blocks[index].line));
  });
  for (const box of document.querySelectorAll("[data-overlay]")) {
    const overlay = drawing.overlays[box.dataset.overlay];
    const show = () => (box.checked ? overlay.addTo(map) : overlay.remove());
    box.addEventListener("change", show);
    show();
  }
  if (data.tiles) wireTiles(drawing, data.tiles);
  // On a long page, the wheel scrolls past the map until the reader turns to it.
  if (document.documentElement.scrollHeight > 1.5 * innerHeight) {
    map.scrollWheelZoom.disable();
    map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  }
  showPeriod();
  drawing.names.draw();
  return drawing;
}

// The page moves until both the map and the answer, beside it or under it, are in view.
function reveal(answer) {
  answer.parentElement.scrollTop = 0;
  const map = document.querySelector(".patrol-map .map").getBoundingClientRect();
  const box = answer.getBoundingClientRect();
  const isUnder = box.top >= map.bottom;
  const hidden = isUnder ? Math.min(box.bottom - innerHeight, map.top + map.height / 4) : Math.min(map.bottom - innerHeight, map.top);
  if (hidden > 0) scrollBy(0, hidden);
}

function searchable(data, drawing) {
  const streets = drawing.streets.map((street) => ({ ...street, hint: street.blocks.length ? "" : "no paid parking" }));
  const neighborhoods = data.neighborhoods.map(({ name }, home) => ({
    name,
    hint: "neighborhood",
    blocks: data.blocks.flatMap((block, index) => (block.neighborhood === home ? [index] : [])),
  }));
  return [...streets.filter((street) => !street.hint), ...neighborhoods, ...streets.filter((street) => street.hint)];
}

function tallied(content, tally) {
  return element("li", [...content, element("span", tally, { className: "tally" })]);
}

function legend(layer, period, { blocks, beats: [beat] }) {
  const swatch = (className, style = "", text = "") => element("span", text, { className: `swatch ${className}`, style });
  const bands = period.values[layer.column].map((value) => classOf(value, layer.classes));
  const rows = layer.classes.map((band) =>
    tallied(
      [swatch("", `background: ${band.color}; height: ${widthOf(band)}px`), band.label],
      counted(bands.filter((own) => own === band).length, "block"),
    ),
  );
  if (layer.dashes && period.short.length) rows.push(tallied([swatch("dashed"), layer.dashes], counted(period.short.length, "block")));
  if (blocks.some((block) => block.lot)) rows.push(element("li", [swatch("lot"), "parking lot"]));
  if (beat) rows.push(element("li", [swatch("beat", `border-color: ${beat.color}`), "beat: one officer's area, with its name"]));
  rows.push(element("li", [swatch("depot-mark", "", "D"), "depot, where the day starts"]));
  const heading = [layer.heading, element("span", ` (${layer.column.endsWith("_today") ? "today" : "with the plan"})`, { className: "quiet" })];
  return [paragraph(heading, "map-heading"), element("ul", rows, { className: "map-list" })];
}
