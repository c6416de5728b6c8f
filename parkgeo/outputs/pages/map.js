// Draws a plan on a Leaflet map and wires up the switches beside it.

const STREET_STYLES = {
  path: { color: "#e6e6e0", weight: 1, minZoom: 17.5 },
  minor: { color: "#dadcdc", weight: 1.5, minZoom: 15 },
  main: { color: "#c3c7ca", weight: 2.5, minZoom: 13 },
};
const MOST_ROUTES_SHOWN_AT_FIRST = 4;

function drawPlan(map, data) {
  const unpack = (steps) => {
    const points = [];
    for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
      points.push([(lat += steps[i]) / data.unitsPerDegree, (lon += steps[i + 1]) / data.unitsPerDegree]);
    }
    return points;
  };
  const canvas = (name, zIndex, options) => {
    Object.assign(map.createPane(name).style, { zIndex, pointerEvents: options ? "" : "none" });
    return L.canvas({ pane: name, padding: 0.4, ...options });
  };
  const [ground, middle, top] = [canvas("ground", 300), canvas("plan", 400, { tolerance: 8 }), canvas("names", 450)];

  const blocks = data.blocks.map((block) => blockShape(block, unpack(block.line), data, middle));
  const routes = new Map(
    data.routes.map(({ id, colour, line }) => [
      id,
      new RouteLine(unpack(line), { color: colour, interactive: false, renderer: middle }),
    ]),
  );
  const frame = (shapes) =>
    map.fitBounds(L.featureGroup(shapes).getBounds(), { padding: [24, 24], maxZoom: 17, animate: false });
  const depot = L.marker(unpack(data.depot)[0], {
    icon: L.divIcon({ className: "depot-mark", html: "D", iconSize: [22, 22] }),
    title: "Depot",
  });
  frame([...blocks, depot]);

  const layers = { streets: streetLayer(data.streets, unpack, ground, top).addTo(map) };
  if (data.tiles) {
    layers.tiles = L.tileLayer(data.tiles, { maxZoom: 19, referrerPolicy: "origin" });
    layers.tiles.on("add", () => layers.streets.remove()).on("remove", () => layers.streets.addTo(map));
  }
  [...blocks, depot].forEach((shape) => shape.addTo(map));
  L.control.scale({ metric: data.metric, imperial: !data.metric }).addTo(map);
  map.attributionControl
    .setPrefix("Leaflet")
    .addAttribution('© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors');

  const restyle = () => {
    const scale = Math.min(Math.max((map.getZoom() - 10.5) / 5, 0.45), 1.5);
    const chosen = [...routes.keys()].filter((id) => map.hasLayer(routes.get(id)));
    const focused = chosen.length > 0 && chosen.length < routes.size;
    blocks.forEach((shape) => shape.restyle(scale, !focused || chosen.includes(shape.block.route)));
    routes.forEach((line) => line.setStyle({ weight: focused ? 2 : 1.3, shift: 5.5 * scale }).redraw());
  };
  map.on("zoomend", restyle);
  wireSwitches(map, routes, layers, restyle);
  return { map, blocks, routes, layers };
}

function streetLayer(streets, unpack, ground, top) {
  const drawn = streets.map(({ name, rank, lines }) => ({
    name,
    rank,
    minZoom: STREET_STYLES[rank].minZoom,
    lines: lines.map(unpack),
  }));
  const ranks = Object.entries(STREET_STYLES).map(([rank, style]) => {
    const lines = drawn.filter((street) => street.rank === rank).flatMap((street) => street.lines);
    return L.polyline(lines, { ...style, interactive: false, renderer: ground });
  });
  const named = drawn.filter((street) => street.name).sort((a, b) => a.minZoom - b.minZoom);
  return L.layerGroup([...ranks, new StreetNames(named, { renderer: top })]);
}

function blockShape(block, points, data, renderer) {
  const { colour, weight } = data.classes[block.class];
  const shape = block.lot
    ? L.circleMarker(L.latLngBounds(points).getCenter(), { renderer, color: "#fff", fillColor: colour })
    : new SideLine(points, { renderer, color: colour, lineCap: block.dashed ? "butt" : "round" });
  shape.block = block;
  shape.restyle = (scale, prominent) => {
    const width = (4 + 2.5 * weight) * scale * (block.side ? 0.6 : 1);
    const opacity = prominent ? 1 : 0.2;
    if (block.lot) return shape.setRadius(width + 1).setStyle({ weight: 1, opacity, fillOpacity: opacity });
    const dashArray = block.dashed ? [6, 3] : null;
    return shape.setStyle({ weight: width, opacity, dashArray, shift: block.side * width * 0.6 }).redraw();
  };
  return shape.bindPopup(() => blockPopup(block, data.stories[block.story]), { maxWidth: 280 });
}

function blockPopup(block, [verdict, reasoning, smallPrint]) {
  const route = block.route ? `, on route ${block.route}` : "";
  const lines = [
    ["name", block.street],
    ["quiet", block.where],
    ["verdict", verdict + route],
    ["", reasoning],
    ["quiet", `${block.facts}. ${smallPrint}`],
  ];
  const popup = document.createElement("div");
  for (const [className, textContent] of lines) {
    popup.append(Object.assign(document.createElement("p"), { className, textContent }));
  }
  return popup;
}

function wireSwitches(map, routes, layers, restyle) {
  const all = document.getElementById("all-routes");
  const boxes = [...document.querySelectorAll("[data-route]")];
  const show = (layer, shown) => (shown ? layer.addTo(map) : layer.remove());
  const apply = () => {
    boxes.forEach((box) => show(routes.get(Number(box.dataset.route)), box.checked));
    all.checked = boxes.every((box) => box.checked);
    all.indeterminate = !all.checked && boxes.some((box) => box.checked);
    restyle();
  };
  const choose = (wanted) => {
    boxes.forEach((box) => (box.checked = wanted(Number(box.dataset.route))));
    apply();
  };
  boxes.forEach((box) => box.addEventListener("change", apply));
  all.addEventListener("change", () => choose(() => all.checked));
  for (const box of document.querySelectorAll("[data-layer]")) {
    box.checked = false;
    box.addEventListener("change", () => show(layers[box.dataset.layer], box.checked));
  }
  choose(() => routes.size <= MOST_ROUTES_SHOWN_AT_FIRST);
}
