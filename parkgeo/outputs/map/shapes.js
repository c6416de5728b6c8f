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
