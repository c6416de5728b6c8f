// Street names at every zoom, each along the straightest part of its street that is in view.

const SHORT_FORMS = {
  street: "St", avenue: "Ave", road: "Rd", boulevard: "Blvd", drive: "Dr", place: "Pl", square: "Sq",
  parkway: "Pkwy", highway: "Hwy", terrace: "Ter", lane: "Ln", court: "Ct", circle: "Cir",
};
const NAME_STEP = 7; // In pixels, between the points that stand for a street or a name.
const NAME_GAP = 11; // From a street to the middle of its name.
const PIXELS_A_NAME = 14_000; // With more names than this allows, they would hide the blocks.

const StreetNames = L.Layer.extend({
  // Each street has a `name`, `lines` and `bounds`. The first have the first choice of room.
  initialize(streets) {
    this._streets = streets;
    this.shown = [];
  },

  onAdd(map) {
    const pane = map.createPane("names");
    Object.assign(pane.style, { zIndex: 450, pointerEvents: "none" });
    this._canvas = L.DomUtil.create("canvas", "leaflet-zoom-hide", pane);
    this.draw();
  },

  getEvents() {
    return { moveend: this.draw, resize: this.draw };
  },

  draw() {
    const [map, canvas, size] = [this._map, this._canvas, this._map.getSize()];
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(canvas, { width: size.x * devicePixelRatio, height: size.y * devicePixelRatio });
    Object.assign(canvas.style, { position: "absolute", width: `${size.x}px`, height: `${size.y}px` });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    Object.assign(pen, { fillStyle: "#26313b", strokeStyle: "#fafaf7", lineWidth: 3.5, lineJoin: "round" });

    const [view, ground] = [L.bounds([6, 6], size.subtract([6, 24])), map.getBounds()];
    const corner = map.getContainer().getBoundingClientRect();
    const marks = map.getContainer().querySelectorAll(".depot-mark, .beat-name span, .leaflet-control-zoom a");
    const taken = [...marks].map((mark) => {
      const box = mark.getBoundingClientRect();
      return L.point(box.x + box.width / 2 - corner.x, box.y + box.height / 2 - corner.y);
    });
    const isFree = (point) => view.contains(point) && taken.every((other) => other.distanceTo(point) > 17);
    this.shown = [];
    for (const street of this._streets) {
      if (this.shown.length > (size.x * size.y) / PIXELS_A_NAME) break;
      if (!street.bounds.intersects(ground)) continue;
      const text = street.name.replace(/ (\S+)$/, (all, last) => ` ${SHORT_FORMS[last.toLowerCase()] ?? last}`);
      const width = pen.measureText(text).width;
      const place = placesForName(this._pointsOf(street, view), width).find(({ covers }) => covers.every(isFree));
      if (!place) continue;
      taken.push(...place.covers);
      this.shown.push(street.name);
      pen.save();
      pen.translate(place.at.x, place.at.y);
      pen.rotate(place.angle);
      pen.strokeText(text, 0, 0);
      pen.fillText(text, 0, 0);
      pen.restore();
    }
  },

  // Evenly spaced points along the parts of a street that are in view.
  _pointsOf(street, view) {
    return street.lines.flatMap((line) => {
      const corners = line.map((corner) => this._map.latLngToContainerPoint(corner));
      const points = [];
      for (let i = 1, ahead = 0; i < corners.length; i++) {
        const [from, to] = L.LineUtil.clipSegment(corners[i - 1], corners[i], view) || [];
        if (!from) continue;
        const length = from.distanceTo(to);
        for (; ahead < length; ahead += NAME_STEP) points.push(from.add(to.subtract(from).multiplyBy(ahead / length)));
        ahead -= length;
      }
      return points;
    });
  },
});

// Places beside a street, the best first. A line is fitted to the points around each, so a street
// that is mapped in many short pieces is named like any other.
function placesForName(points, width) {
  const sum = (items, term) => items.reduce((total, item) => total + term(item), 0);
  const middles = points.filter((_, index) => index % Math.ceil(points.length / 14) === 0);
  const places = middles.flatMap((middle) => {
    const near = points.filter((point) => point.distanceTo(middle) < width / 2 + NAME_STEP);
    const center = L.point(sum(near, (p) => p.x), sum(near, (p) => p.y)).divideBy(near.length);
    const offsets = near.map((point) => point.subtract(center));
    const angle = Math.atan2(2 * sum(offsets, (p) => p.x * p.y), sum(offsets, (p) => p.x ** 2 - p.y ** 2)) / 2;
    const [along, across] = [L.point(Math.cos(angle), Math.sin(angle)), L.point(Math.sin(angle), -Math.cos(angle))];
    const reach = (way) => Math.max(...offsets.map((p) => Math.abs(p.x * way.x + p.y * way.y)));
    const [length, bend] = [2 * reach(along), reach(across)];
    if (length < 0.45 * width || bend > 8) return [];
    return [1, -1].map((side) => {
      const at = center.add(across.multiplyBy(side * NAME_GAP));
      const steps = Math.ceil(width / NAME_STEP);
      const covers = Array.from({ length: steps + 1 }, (_, n) => at.add(along.multiplyBy((n / steps - 0.5) * width)));
      return { at, angle, covers, misfit: bend + Math.max(width - length, 0) / 5 };
    });
  });
  return places.sort((a, b) => a.misfit - b.misfit);
}
