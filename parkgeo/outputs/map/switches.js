// The switches beside the map: routes, one officer's day, and other layers.

const MOST_ROUTES_SHOWN_AT_FIRST = 4;

function wireSwitches({ map, data, routes, layers, pickOut }) {
  const all = document.getElementById("all-routes");
  const officers = document.getElementById("officer");
  const boxes = new Map(data.routes.map((route) => [route, document.querySelector(`[data-route="${route.id}"]`)]));
  const show = (layer, shown) => (shown ? layer.addTo(map) : layer.remove());

  const showRoutes = (wanted, officer) => {
    const chosen = data.routes.filter(wanted);
    boxes.forEach((box, route) => show(routes.get(route.id), (box.checked = chosen.includes(route))));
    all.checked = chosen.length === data.routes.length;
    all.indeterminate = chosen.length > 0 && !all.checked;
    pickOut(officer?.blocks ?? (all.indeterminate ? chosen.flatMap((route) => route.blocks) : null));

    if (!officer) officers.value = "";
    const duties = (officer?.duties ?? []).map(([hours, task]) => {
      const row = textElement("li", task);
      row.append(textElement("span", hours, "tally"));
      return row;
    });
    document.getElementById("duties").replaceChildren(...duties);
  };
  const showFirstView = () => showRoutes(() => !data.beats.length && data.routes.length <= MOST_ROUTES_SHOWN_AT_FIRST);

  boxes.forEach((box) => box.addEventListener("change", () => showRoutes((route) => boxes.get(route).checked)));
  all.addEventListener("change", () => showRoutes(() => all.checked));
  officers.addEventListener("change", () => {
    const officer = data.officers[officers.value];
    if (officer) showRoutes((route) => officer.routes.includes(route.id), officer);
    else showFirstView();
  });
  for (const box of document.querySelectorAll("[data-layer]")) {
    show(layers[box.dataset.layer], (box.checked = box.defaultChecked));
    box.addEventListener("change", () => show(layers[box.dataset.layer], box.checked));
  }
  showFirstView();
}
