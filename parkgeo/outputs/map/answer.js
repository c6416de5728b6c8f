// What the map says of a place: today beside the plan, there and around it.

const NEARBY_METERS = 400;

const counted = (number, noun) => `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
const paragraph = (text, className = "") => (text ? element("p", text, { className }) : null);

// Two significant digits, as in the report.
function percent(share) {
  const digits = share > 0 ? Math.min(Math.max(0, 1 - Math.floor(Math.log10(share * 100))), 4) : 0;
  return `${(share * 100).toFixed(digits)}%`;
}

// The answers for one shift, or for the whole week. A list of blocks holds their positions.
class Answers {
  constructor(data, drawing, period) {
    Object.assign(this, { data, drawing, period, everywhere: data.blocks.map((_, index) => index) });
  }

  citywide() {
    return this.table([["All paid parking", this.everywhere, this.period.citywide]]);
  }

  everyStreet() {
    const streets = this.drawing.streets.filter((street) => street.blocks.length);
    streets.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    return this.table(streets.map((street) => [street.name, street.blocks]));
  }

  ofBlock(index) {
    const { block, line } = this.drawing.blocks[index];
    const facts = [block.where, counted(block.spaces, "paid space"), block.beat].filter(Boolean).join(" · ");
    return [
      paragraph(block.street, "name"),
      paragraph(facts, "quiet"),
      this.table([["This block", [index]], ...this.surroundings([index], [line])]),
      this.aboutToday(),
      paragraph(this.period.stories[this.period.story[index]]),
    ];
  }

  ofStreet({ name, blocks, lines }) {
    if (!blocks.length) {
      const away = this.distancesFrom(lines);
      const nearest = this.data.blocks[away.indexOf(away.reduce((a, b) => Math.min(a, b)))];
      return [
        paragraph(name, "name"),
        paragraph(`This street has no paid parking in the plan. The nearest is on ${nearest.street}.`),
        this.table(this.surroundings([], lines)),
        this.aboutToday(),
      ];
    }
    const eachBlock = blocks.map((index) => [this.data.blocks[index].where || name, [index]]);
    const paidLines = blocks.map((index) => this.drawing.blocks[index].line);
    const around = this.surroundings(blocks, paidLines);
    const folded = (title, places) => element("details", [element("summary", title), this.table(places)]);
    return [
      paragraph(name, "name"),
      paragraph(this.extent(blocks), "quiet"),
      this.table([["This street", blocks], ...(around.length > 2 ? [] : around)]),
      this.aboutToday(),
      around.length > 2 ? folded(`Its ${around.length} neighborhoods`, around) : null,
      blocks.length > 1 ? folded("Block by block", eachBlock) : null,
    ];
  }

  ofNeighborhood({ name, blocks }) {
    return [paragraph(name, "name"), paragraph(this.extent(blocks), "quiet"), this.table([["This neighborhood", blocks]]), this.aboutToday()];
  }

  // Today's figure for a street is often only the city's, and the reader must not take it for more.
  aboutToday() {
    return paragraph(this.data.aboutToday, "quiet small");
  }

  ofUnknown(text) {
    return [paragraph(`No street called “${text}” is on this map. Check the spelling. The map has only the streets in and around the paid parking.`)];
  }

  extent(blocks) {
    const spaces = blocks.reduce((sum, index) => sum + this.data.blocks[index].spaces, 0);
    return `${counted(spaces, "paid space")} on ${counted(blocks.length, "block")}`;
  }

  // The neighborhoods that hold these blocks or lines, or else the paid parking near by.
  surroundings(blocks, lines) {
    const homes = blocks.length ? blocks.map((index) => this.data.blocks[index].neighborhood) : this.neighborhoodsAlong(lines);
    const named = [...new Set(homes)].filter((home) => home !== null);
    if (named.length) {
      return named.map((home) => [
        `Neighborhood: ${this.data.neighborhoods[home].name}`,
        this.everywhere.filter((index) => this.data.blocks[index].neighborhood === home),
      ]);
    }
    const away = this.distancesFrom(lines);
    const near = this.everywhere.filter((index) => away[index] <= NEARBY_METERS);
    return near.length ? [[`Paid parking within ${this.data.metric ? "400 meters" : "a quarter mile"}`, near]] : [];
  }

  // A point is inside where a ray from it crosses the outline an odd number of times.
  neighborhoodsAlong(lines) {
    const areas = this.data.neighborhoods.map((area) => area.rings.map(this.drawing.points));
    const crosses = (p, a, b) => a.lat > p.lat !== b.lat > p.lat && p.lng < a.lng + ((p.lat - a.lat) * (b.lng - a.lng)) / (b.lat - a.lat);
    const holds = (rings, p) => rings.flatMap((ring) => ring.slice(1).filter((b, i) => crosses(p, ring[i], b))).length % 2;
    const middles = lines.map((line) => L.latLngBounds(line.slice((line.length - 1) >> 1).slice(0, 2)).getCenter());
    return middles.map((p) => areas.findIndex((rings) => holds(rings, p))).filter((home) => home >= 0);
  }

  // In meters, from the middle of each block.
  distancesFrom(lines) {
    const degree = 111_195;
    const east = degree * Math.cos((lines[0][0].lat * Math.PI) / 180);
    const flat = ({ lat, lng }) => L.point(lng * east, lat * degree);
    const segments = lines.flatMap((line) => line.map((point, i) => [flat(point), flat(line[i + 1] ?? point)]));
    return this.drawing.blocks.map(({ middle }) => {
      const point = flat(middle);
      return segments.reduce((least, ends) => Math.min(least, L.LineUtil.pointToSegmentDistance(point, ...ends)), Infinity);
    });
  }

  // The mean over paid spaces, or null where parking is free in these hours.
  mean(column, blocks) {
    let [total, spaces] = [0, 0];
    for (const index of blocks.filter((own) => this.period.values[column][own] >= 0)) {
      total += this.period.values[column][index] * this.data.blocks[index].spaces;
      spaces += this.data.blocks[index].spaces;
    }
    return spaces ? total / spaces : null;
  }

  // Each place is a name, its blocks, and any figures that stand in for their means.
  table(places) {
    if (!places.length) return null;
    const howOften = (frequency) => this.data.howOften.find(([least]) => frequency >= least)[1];
    const groups = places.map(([name, blocks, given = {}]) => {
      const row = (label, column, show) => {
        const figure = (own) => (own in this.period.values ? show(given[own] ?? this.mean(own, blocks)) : "not known");
        const cells = [`${column}_today`, column].map((own) => element("td", figure(own)));
        return element("tr", [element("th", label, { scope: "row" }), ...cells]);
      };
      const rows =
        this.mean("frequency", blocks) === null
          ? [element("tr", element("td", `Parking is free in these hours: ${this.period.name}.`, { colSpan: 3 }))]
          : [row("Officer passes", "frequency", howOften), row("In violation", "violation", percent)];
      return element("tbody", [element("tr", element("th", name, { scope: "rowgroup", colSpan: 3 })), ...rows]);
    });
    const header = [element("td"), ...["Today", "With the plan"].map((title) => element("th", title, { scope: "col" }))];
    return element("table", [element("thead", element("tr", header)), ...groups]);
  }
}
