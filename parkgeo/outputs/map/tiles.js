// The online background. Nothing is requested until a reader asks for it, and the map's own
// streets stay until a tile has come.

function wireTiles(drawing, tiles) {
  const [box, key, status] = ["map-tiles", "map-tile-key", "map-tile-status"].map((id) => document.getElementById(id));
  if (tiles.needsWebsite && !location.protocol.startsWith("http")) {
    box.disabled = true;
    status.textContent = "OpenStreetMap gives its background only to pages on a website, and this one was opened from a file.";
    return;
  }
  const credit = ([name, href]) => `© ${(href ? element("a", name, { href }) : element("span", name)).outerHTML}`;
  const attribution = tiles.credits.map(credit).join(", ");
  let layer = null;

  const update = () => {
    layer?.off("tileload load").remove();
    drawing.background.addTo(drawing.map);
    const typed = key?.value.trim();
    status.textContent = box.checked && typed === "" ? "This background needs a key. It is not kept in the page." : "";
    if (!box.checked || typed === "") return;
    const address = /^https?:/.test(typed) ? typed : tiles.address;
    let hasLoaded = false;
    layer = L.tileLayer(address, { key: typed, maxZoom: 19, opacity: 0.6, referrerPolicy: "origin", attribution });
    layer.on("tileload", () => {
      hasLoaded = true;
      drawing.background.remove();
    });
    layer.on("load", () => {
      status.textContent = hasLoaded ? "" : `The background did not load. Check the connection${key ? " and the key" : ""}. Some providers serve only pages on a website.`;
    });
    layer.addTo(drawing.map);
  };
  box.addEventListener("change", update);
  key?.addEventListener("change", () => {
    box.checked = true;
    update();
  });
}
