// Draws a plan on a Leaflet map.

const STREET_STYLES = {
  path: { color: "#e6e6e0", weight: 1, minZoom: 17.5 },
  minor: { color: "#dadcdc", weight: 1.5, minZoom: 15 },
  main: { color: "#c3c7ca", weight: 2.5, minZoom: 13 },
};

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

  const blocks = data.blocks.map((block, index) => blockShape(index, unpack(block.line), data, middle));
  const routes = new Map(
    data.routes.map(({ id, colour, lines }) => [
      id,
      new RouteLine(lines.map(unpack), { color: colour, interactive: false, renderer: middle }),
    ]),
  );
  const depot = L.marker(unpack(data.depot)[0], {
    icon: L.divIcon({ className: "depot-mark", html: "D", iconSize: [22, 22] }),
    title: "Depot",
  });
  const frame = (shapes) => {
    const bounds = L.featureGroup([...shapes, depot]).getBounds();
    map.fitBounds(bounds, { padding: [16, 16], maxZoom: 17, animate: false });
  };
  frame(blocks);

  const layers = areaLayers(data, unpack, ground);
  layers.streets = streetLayer(data.streets, unpack, ground, top).addTo(map);
  if (data.tiles) {
    layers.tiles = L.tileLayer(data.tiles, { maxZoom: 19, referrerPolicy: "origin" });
    layers.tiles.on("add", () => layers.streets.remove()).on("remove", () => layers.streets.addTo(map));
  }
  [...blocks, depot].forEach((shape) => shape.addTo(map));
  L.control.scale({ metric: data.metric, imperial: !data.metric }).addTo(map);
  map.attributionControl
    .setPrefix("Leaflet")
    .addAttribution('© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors');

  // The positions of the blocks to pick out, or null for all of them.
  let prominent = null;
  let byViolation = false;
  const restyle = () => {
    const scale = Math.min(Math.max((map.getZoom() - 10.5) / 5, 0.45), 1.5);
    blocks.forEach((shape, index) => shape.restyle(scale, !prominent || prominent.has(index), byViolation));
    routes.forEach((line) => line.setStyle({ weight: prominent ? 2 : 1.3, shift: 5.5 * scale }).redraw());
  };
  map.on("zoomend", restyle);
  layers.violations = L.layerGroup().on("add remove", ({ type }) => {
    byViolation = type === "add";
    restyle();
  });
  const pickOut = (positions) => {
    prominent = positions && new Set(positions);
    restyle();
    if (prominent?.size) frame([...prominent].map((index) => blocks[index]));
  };
  wireSwitches({ map, data, routes, layers, pickOut });
  return { map, blocks, routes, layers };
}

function areaLayers(data, unpack, renderer) {
  const polygon = (area, style) => L.polygon(area.rings.map(unpack), { renderer, interactive: false, ...style });
  const zones = data.zones.map((zone) => polygon(zone, { color: zone.colour, weight: 1 }));
  const neighbourhoods = data.neighbourhoods.map((area) =>
    polygon(area, { color: "#56626e", weight: 1.5, dashArray: "4 4", fill: false }).bindTooltip(
      textElement("span", area.name),
      { permanent: true, direction: "center", className: "area-name" },
    ),
  );
  const beats = data.beats.map((beat) => polygon(beat, { color: beat.colour, weight: 1.5, fillOpacity: 0.16 }));
  return {
    zones: L.layerGroup(zones),
    neighbourhoods: L.layerGroup(neighbourhoods),
    beats: L.layerGroup([...beats, beatNames(data.beats, unpack)]),
  };
}

// Each name that has room at the present zoom.
function beatNames(beats, unpack) {
  const names = L.layerGroup();
  const place = ({ target: map }) => {
    const taken = [];
    names.clearLayers();
    for (const { name, colour, middle } of beats) {
      const [at] = unpack(middle);
      const half = L.point(7 + 4 * name.length, 10);
      const room = L.bounds(map.project(at).subtract(half), map.project(at).add(half));
      if (taken.some((other) => other.intersects(room))) continue;
      taken.push(room);
      const html = textElement("span", name);
      html.style.borderColor = colour;
      names.addLayer(L.marker(at, { icon: L.divIcon({ html, className: "beat-name", iconSize: [0, 0] }), interactive: false, keyboard: false }));
    }
  };
  return names
    .on("add", () => place({ target: names._map.on("zoomend", place) }))
    .on("remove", () => names._map.off("zoomend", place));
}

function textElement(tag, textContent, className = "") {
  return Object.assign(document.createElement(tag), { textContent, className });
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

function blockShape(index, points, data, renderer) {
  const block = data.blocks[index];
  const { colour, weight } = data.classes[block.class];
  const shape = block.lot
    ? L.circleMarker(L.latLngBounds(points).getCenter(), { renderer, color: "#fff", fillColor: colour })
    : new SideLine(points, { renderer, color: colour, lineCap: block.dashed ? "butt" : "round" });
  shape.block = block;
  shape.restyle = (scale, prominent, byViolation) => {
    shape.setStyle({ [block.lot ? "fillColor" : "color"]: byViolation ? block.today.colour : colour });
    const width = (4 + 2.5 * (byViolation ? block.today.weight : weight)) * scale * (block.side ? 0.6 : 1);
    const opacity = prominent ? 1 : 0.2;
    if (block.lot) return shape.setRadius(width + 1).setStyle({ weight: 1, opacity, fillOpacity: opacity });
    const dashArray = block.dashed ? [6, 3] : null;
    return shape.setStyle({ weight: width, opacity, dashArray, shift: block.side * width * 0.6 }).redraw();
  };
  return shape.bindPopup(() => blockPopup(index, data), { maxWidth: 280 });
}

function blockPopup(index, data) {
  const block = data.blocks[index];
  const [verdict, reasoning, smallPrint] = data.stories[block.story];
  const ids = data.routes.filter((route) => route.blocks.includes(index)).map((route) => route.id);
  const routes = ids.length ? `route${ids.length > 1 ? "s" : ""} ${ids.join(", ")}` : "";
  const patrol = data.beats.length ? block.beat : routes;
  const lines = [
    ["name", block.street],
    ["quiet", block.where],
    ["verdict", patrol ? `${verdict}, on ${patrol}` : verdict],
    ["", reasoning],
    ["quiet", `${block.facts}. ${smallPrint}`],
  ];
  const popup = document.createElement("div");
  popup.append(...lines.map(([className, text]) => textElement("p", text, className)));
  return popup;
}
