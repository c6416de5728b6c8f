// Draws a plan on a Leaflet map, and finds the block that a finger meant.

const STREET_STYLES = {
  main: { color: "#c3c7ca", weight: 2.5 },
  minor: { color: "#dadcdc", weight: 1.5 },
  path: { color: "#e6e6e0", weight: 1 },
};

function element(tag, content = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat().filter((part) => part !== null));
  return made;
}

function unpack(steps, unitsPerDegree) {
  const points = [];
  for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
    points.push(L.latLng((lat += steps[i]) / unitsPerDegree, (lon += steps[i + 1]) / unitsPerDegree));
  }
  return points;
}

const classOf = (value, classes) => classes.find((band) => value >= band.low) ?? classes.at(-1);
const widthOf = (band) => 3.5 + 5 * band.weight;

class Drawing {
  constructor(map, data) {
    const points = (steps) => unpack(steps, data.unitsPerDegree);
    const canvas = (name, zIndex) => {
      Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
      return { renderer: L.canvas({ pane: name, padding: 0.4 }), interactive: false };
    };
    Object.assign(this, { map, data, points, ground: canvas("ground", 300), top: canvas("plan", 400) });

    this.blocks = data.blocks.map((block) => {
      const line = points(block.line);
      const bounds = L.latLngBounds(line);
      const shape = block.lot ? L.circleMarker(bounds.getCenter(), this.top) : new SideLine(line, this.top);
      return Object.assign(shape, { block, line, bounds, middle: bounds.getCenter() });
    });
    const [depot] = points(data.depot);
    this.frame([...this.blocks.flatMap((shape) => shape.line), depot]);

    this.streets = namedStreets(data, points);
    this.background = L.layerGroup(
      Object.entries(STREET_STYLES).map(([rank, style]) => {
        const lines = data.streets.filter((street) => street.rank === rank).flatMap((street) => street.lines);
        return L.polyline(lines.map(points), { ...style, ...this.ground });
      }),
    ).addTo(map);
    this.names = new StreetNames(this.streets).addTo(map);
    this.overlays = { beats: this.beatOutlines(), neighborhoods: this.neighborhoodOutlines() };
    this.marked = L.polyline([], { ...this.ground, color: "#ffe14d", weight: 22 }).addTo(map);
    this.routes = L.layerGroup().addTo(map);
    this.blocks.forEach((shape) => shape.addTo(map));
    const icon = L.divIcon({ className: "depot-mark", html: "D", iconSize: [22, 22] });
    L.marker(depot, { icon, interactive: false, keyboard: false }).addTo(map);
    L.control.scale({ metric: data.metric, imperial: !data.metric }).addTo(map);
    map.attributionControl.setPrefix("Leaflet");
    if (data.creditsOsm) {
      map.attributionControl.addAttribution('© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors');
    }
  }

  frame(points) {
    if (points.length) this.map.fitBounds(points, { padding: [20, 20], maxZoom: 17, animate: false });
  }

  // Highlights the place that the answer is about.
  mark(lines) {
    this.marked.setLatLngs(lines).bringToFront();
  }

  // With a patrol, the blocks that it does not visit fade.
  paint(layer, period, patrol) {
    const scale = Math.min(Math.max((this.map.getZoom() - 10.5) / 5, 0.5), 1.4);
    const [short, visited] = [new Set(layer.dashes ? period.short : []), patrol && new Set(patrol.blocks)];
    this.blocks.forEach((shape, index) => {
      const band = classOf(period.values[layer.column][index], layer.classes);
      const weight = widthOf(band) * scale * (shape.block.side ? 0.6 : 1);
      const opacity = !visited || visited.has(index) ? 1 : 0.2;
      if (shape.block.lot) {
        shape.setRadius(weight + 1).setStyle({ color: "#fff", weight: 1, fillColor: band.color, opacity, fillOpacity: opacity });
        return;
      }
      const dashes = short.has(index) ? { dashArray: [6, 3], lineCap: "butt" } : { dashArray: null, lineCap: "round" };
      shape.setStyle({ color: band.color, weight, opacity, shift: shape.block.side * weight * 0.6, ...dashes }).redraw();
    });
    this.marked.setStyle({ weight: 8 + 12 * scale });
    this.routes.clearLayers();
    for (const [route, color] of patrol?.routes ?? []) {
      this.routes.addLayer(new RouteLine(this.points(this.data.routes[route]), { ...this.top, color, weight: 2, shift: 7 * scale }));
    }
  }

  // The position of the block that is drawn nearest a point, if any is within `reach` pixels.
  nearest(point, reach) {
    const distances = this.blocks.map((shape) =>
      shape.block.lot
        ? this.map.latLngToLayerPoint(shape.middle).distanceTo(point)
        : (shape.closestLayerPoint(point)?.distance ?? Infinity),
    );
    const least = distances.reduce((a, b) => Math.min(a, b));
    return least <= reach ? distances.indexOf(least) : null;
  }

  outline(area, style) {
    return L.polygon(area.rings.map(this.points), { ...this.ground, weight: 1.5, ...style });
  }

  neighborhoodOutlines() {
    const label = { permanent: true, direction: "center", className: "area-name" };
    return L.layerGroup(
      this.data.neighborhoods.map((area) =>
        this.outline(area, { color: "#56626e", dashArray: "4 4", fill: false }).bindTooltip(element("span", area.name), label),
      ),
    );
  }

  // Each beat has its name where there is room at the present zoom.
  beatOutlines() {
    const names = L.layerGroup();
    const placeNames = () => {
      const taken = [];
      names.clearLayers();
      for (const { name, color, middle } of this.data.beats) {
        const [at] = this.points(middle);
        const [center, half] = [this.map.project(at), L.point(7 + 4 * name.length, 10)];
        const room = L.bounds(center.subtract(half), center.add(half));
        if (taken.some((other) => other.intersects(room))) continue;
        taken.push(room);
        const html = element("span", name, { style: `border-color: ${color}` });
        const icon = L.divIcon({ html, className: "beat-name", iconSize: [0, 0] });
        names.addLayer(L.marker(at, { icon, interactive: false, keyboard: false }));
      }
    };
    placeNames();
    this.map.on("zoomend", placeNames);
    const areas = this.data.beats.map((beat) => this.outline(beat, { color: beat.color, fillOpacity: 0.1 }));
    return L.layerGroup([...areas, names]);
  }
}

// Each name with its lines and its blocks. Those with most paid spaces come first, then main roads.
function namedStreets(data, points) {
  const streets = new Map();
  const named = (name) => streets.get(name) ?? streets.set(name, { name, lines: [], blocks: [], weight: 0 }).get(name);
  for (const { name, rank, lines } of data.streets.filter((street) => street.name)) {
    named(name).lines.push(...lines.map(points));
    named(name).weight += { main: 30, minor: 1, path: 0 }[rank];
  }
  data.blocks.forEach((block, index) => {
    named(block.street).blocks.push(index);
    named(block.street).weight += block.spaces;
  });
  for (const street of streets.values()) {
    if (!street.lines.length) street.lines = street.blocks.map((index) => points(data.blocks[index].line));
    street.bounds = L.latLngBounds(street.lines.flat());
  }
  return [...streets.values()].sort((a, b) => b.weight - a.weight);
}
