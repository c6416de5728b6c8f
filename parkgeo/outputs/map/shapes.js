// Shapes that Leaflet lacks, drawn on its canvas so that a whole city pans smoothly.

// A line drawn `shift` pixels to its right, so that the two directions of a street both show.
const SideLine = L.Polyline.extend({
  options: { shift: 0 },

  _simplifyPoints() {
    L.Polyline.prototype._simplifyPoints.call(this);
    if (this.options.shift) this._parts = this._parts.map((part) => this._shifted(part));
  },

  _shifted(points) {
    const normal = (a, b) => {
      const length = a && b ? a.distanceTo(b) : 0;
      return length ? L.point(a.y - b.y, b.x - a.x).divideBy(length) : null;
    };
    return points.flatMap((point, i) => {
      const sides = [normal(points[i - 1], point), normal(point, points[i + 1])].filter(Boolean);
      const alike = sides.length === 2 ? 1 + sides[0].x * sides[1].x + sides[0].y * sides[1].y : 0;
      // A mitred corner, except at a U-turn, where a mitre would run off to infinity.
      const offsets = alike > 0.4 ? [sides[0].add(sides[1]).divideBy(alike)] : sides;
      return offsets.map((offset) => point.add(offset.multiplyBy(this.options.shift)));
    });
  },
});

const RouteLine = SideLine.extend({
  options: { arrowSpacing: 90, arrowSize: 4.5 },

  _updatePath() {
    SideLine.prototype._updatePath.call(this);
    if (!this._renderer._drawing) return;
    const pen = this._renderer._ctx;
    const { arrowSpacing, arrowSize, color } = this.options;
    pen.fillStyle = color;
    for (const part of this._parts) {
      let ahead = arrowSpacing / 2;
      for (let i = 1; i < part.length; i++) {
        const [from, length] = [part[i - 1], part[i - 1].distanceTo(part[i])];
        for (; ahead < length; ahead += arrowSpacing) {
          pen.save();
          pen.translate(from.x, from.y);
          pen.rotate(Math.atan2(part[i].y - from.y, part[i].x - from.x));
          pen.beginPath();
          pen.moveTo(ahead + arrowSize, 0);
          pen.lineTo(ahead - arrowSize, arrowSize * 0.85);
          pen.lineTo(ahead - arrowSize, -arrowSize * 0.85);
          pen.fill();
          pen.restore();
        }
        ahead -= length;
      }
    }
  },
});

// Street names along the straightest stretch in view, most important street first.
const StreetNames = L.Polyline.extend({
  options: { interactive: false, smoothFactor: 4 },

  initialize(streets, options) {
    this._streets = streets.flatMap((street) => street.lines.map(() => street));
    const lines = streets.flatMap((street) => street.lines);
    L.Polyline.prototype.initialize.call(this, lines, options);
  },

  _clipPoints() {
    this._parts = [];
  },

  _updatePath() {
    if (!this._renderer._drawing) return;
    const pen = this._renderer._ctx;
    const view = this._renderer._bounds;
    const taken = [];
    pen.save();
    Object.assign(pen, { font: "11px system-ui, sans-serif", textAlign: "center", globalAlpha: 1 });
    Object.assign(pen, { fillStyle: "#46515c", strokeStyle: "#fafaf7", lineWidth: 3 });
    pen.lineJoin = "round";
    this._rings.forEach((ring, index) => {
      const { name, minZoom } = this._streets[index];
      if (this._map.getZoom() < minZoom || !L.bounds(ring).intersects(view)) return;
      const width = pen.measureText(name).width;
      const points = L.LineUtil.simplify(ring, this.options.smoothFactor);
      for (let i = 1; i < points.length; i++) {
        const [a, b] = [points[i - 1], points[i]].sort((p, q) => p.x - q.x);
        const places = Math.ceil(a.distanceTo(b) / 220);
        for (let n = 0; n < places && a.distanceTo(b) > width + 8; n++) {
          const at = a.add(b.subtract(a).multiplyBy((n + 0.5) / places));
          const clashes = (other) =>
            at.distanceTo(other.at) < (other.name === name ? 420 : (width + other.width) / 2);
          if (!view.contains(at) || taken.some(clashes)) continue;
          taken.push({ at, name, width });
          pen.save();
          pen.translate(at.x, at.y);
          pen.rotate(Math.atan2(b.y - a.y, b.x - a.x));
          pen.strokeText(name, 0, -8);
          pen.fillText(name, 0, -8);
          pen.restore();
        }
      }
    });
    pen.restore();
  },
});
