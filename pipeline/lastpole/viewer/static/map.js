// Draws the map with MapLibre GL JS, from the nation down to the poles and homes.

import { element } from "./dom.js";

const NOTHING = { type: "FeatureCollection", features: [] };
// Too small to see. Drawing them makes the browser prepare its graphics while the result opens.
const SPECKS = {
  outlines: { type: "Polygon", coordinates: [[[0, 0], [0.3, 0], [0, 0.3], [0, 0]]] },
  dots: { type: "Feature", geometry: { type: "Point", coordinates: [0, 0] }, properties: { colour: "#e9edf0", radius: 1 } },
};
const DETAIL = ["existing_grid", "mv_lines", "lv_lines", "poles", "households"];
const LEGEND_PIXELS = 220;
const LABEL_GAP = { x: 110, y: 34 };

/** The label, colour and shape of each layer of detail, for the map and its legend. */
export const KEYS = {
  existing_grid: ["Existing line", "#4d4d4d", "line"],
  mv_lines: ["New medium-voltage line", "#0072b2", "line"],
  lv_lines: ["Village line", "#009e73", "line"],
  poles: ["Pole", "#1a1a1a", ""],
};

function style() {
  const from = (source, type, paint, more) => ({ id: source, source, type, paint, ...more });
  const colour = (layer) => KEYS[layer][1];
  const ofKind = (kinds, yes, no) => ["match", ["get", "kind"], kinds, yes, no];
  const byZoom = (...stops) => ["interpolate", ["linear"], ["zoom"], ...stops];
  const sources = ["outlines", "dots", "picked", ...DETAIL];
  return {
    version: 8,
    sources: Object.fromEntries(sources.map((name) => [name, { type: "geojson", data: SPECKS[name] ?? NOTHING, tolerance: 0.1 }])),
    layers: [
      { id: "paper", type: "background", paint: { "background-color": "#e9edf0" } },
      from("outlines", "fill", { "fill-color": "#fdfcf9" }, { id: "land" }),
      from("outlines", "line", { "line-color": "#9e9e9e", "line-width": 0.8 }),
      from("existing_grid", "line", {
        "line-color": colour("existing_grid"),
        "line-width": ["match", ["get", "level"], "hv", 2.4, 1.4],
        "line-opacity": ["case", ["get", "planned"], 0.3, 1],
      }),
      from("mv_lines", "line", { "line-color": colour("mv_lines"), "line-width": byZoom(8, 0.7, 14, 2.5) }),
      from("dots", "circle", {
        "circle-color": ["get", "colour"],
        "circle-radius": ["get", "radius"],
        "circle-opacity": byZoom(13, 0.9, 15, 0.45),
        "circle-stroke-color": "#fff",
        "circle-stroke-width": ["case", ["has", "community_id"], 0.6, 0],
      }),
      from("lv_lines", "line", {
        "line-color": ofKind("service", "#8a8a8a", ofKind("mv", colour("mv_lines"), colour("lv_lines"))),
        "line-width": byZoom(13, ofKind("service", 0.2, 1), 17, ofKind("service", 0.9, 2.6)),
      }),
      from("households", "circle", { "circle-radius": byZoom(13, 1.2, 17, 4) }),
      from("poles", "circle", {
        "circle-color": ofKind(["source", "transformer"], "#d55e00", colour("poles")),
        "circle-radius": byZoom(14, ofKind(["source", "transformer"], 4, 1), 17, ofKind(["source", "transformer"], 7, 2.6)),
      }),
      from("picked", "circle", { "circle-radius": 13, "circle-opacity": 0, "circle-stroke-width": 2 }),
    ],
  };
}

const point = (lon, lat, properties) => ({ type: "Feature", geometry: { type: "Point", coordinates: [lon, lat] }, properties });
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class PlanMap {
  constructor({ onMove, onPick, onTiles }) {
    this.labels = [];
    this.onTiles = onTiles;
    this.map = new maplibregl.Map({
      container: "map",
      style: style(),
      attributionControl: false,
      maxZoom: 20,
      dragRotate: false,
      touchPitch: false,
      fadeDuration: 0,
    });
    this.map.touchZoomRotate.disableRotation();
    this.map.keyboard.disableRotation();
    this.map.addControl(new maplibregl.NavigationControl({ showCompass: false }), "top-left");
    this.map.addControl(new maplibregl.ScaleControl(), "bottom-left");
    this.credit = element("div", { id: "credit", className: "maplibregl-ctrl maplibregl-ctrl-attrib" }, element("span", {}), element("span", {}));
    this.map.addControl({ onAdd: () => this.credit, onRemove() {} }, "bottom-right");
    this.map.on("error", ({ sourceId, error }) => (sourceId === "base" ? onTiles(true) : console.error(error)));
    this.ready = this.map.once("style.load");
    this.map.on("moveend", onMove);
    this.map.on("mousemove", (event) => {
      this.map.getCanvas().style.cursor = this.under(event.point) ? "pointer" : "";
    });
    this.map.on("click", (event) => {
      const hit = this.under(event.point);
      if (hit && !hit.properties.community_id) this.map.easeTo({ center: event.lngLat, zoom: this.map.getZoom() + 2 });
      else onPick(hit?.properties.community_id);
    });
  }

  /** Returns the dot or home nearest to a pixel, if one is within reach of a click. */
  under(pixel) {
    if (!this.map.getLayer("dots")) return undefined;
    const box = [[pixel.x - 4, pixel.y - 4], [pixel.x + 4, pixel.y + 4]];
    const gap = (feature) => this.map.project(feature.geometry.coordinates).dist(pixel);
    return this.map.queryRenderedFeatures(box, { layers: ["dots", "households"] }).sort((a, b) => gap(a) - gap(b))[0];
  }

  get window() {
    const [[west, south], [east, north]] = this.map.getBounds().toArray();
    return { west, south, east, north, zoom: this.map.getZoom() };
  }

  get view() {
    const { lng, lat } = this.map.getCenter();
    return [this.map.getZoom().toFixed(2), lat.toFixed(5), lng.toFixed(5)];
  }

  goTo(zoom, lat, lon) {
    this.map.jumpTo({ zoom, center: [lon, lat] });
  }

  fit(bounds) {
    const left = this.map.getContainer().clientWidth > 700 ? LEGEND_PIXELS : 30;
    if (bounds) this.map.fitBounds(bounds, { padding: { left, top: 30, right: 30, bottom: 30 }, maxZoom: 15, animate: false });
  }

  /** Tells whether any part of a box is on the screen. */
  shows(bounds) {
    const { west, south, east, north } = this.window;
    return Boolean(bounds) && bounds[0] <= east && bounds[2] >= west && bounds[1] <= north && bounds[3] >= south;
  }

  /** Waits until all that was given has been drawn. */
  drawn() {
    this.map.triggerRepaint();
    return this.map.once("idle");
  }

  showStudy({ outlines, technologies, credit }) {
    this.credit.firstChild.textContent = credit;
    const colours = technologies.flatMap(([key, , colour]) => [key, colour]);
    this.map.setPaintProperty("households", "circle-color", ["match", ["get", "technology"], ...colours, "#999"]);
    this.map.getSource("outlines").setData(outlines);
  }

  /** A dot grows with its people. A dot for a whole square never covers its neighbours. */
  showDots({ lon, lat, people, kind, id, legend, labels }) {
    const crowded = people[Math.floor(0.9 * people.length)] || 1;
    const scale = clamp(this.map.getZoom() / 9, 0.6, 1.5);
    const radius = id
      ? (n) => scale * clamp(1 + 0.62 * n ** 0.25, 2, 12)
      : (n) => clamp(4.2 * (n / crowded) ** 0.35, 0.9, 5);
    const features = people.map((count, n) =>
      point(lon[n], lat[n], { colour: legend[kind[n]][1], radius: radius(count), ...(id && { community_id: id[n] }) }),
    );
    this.map.getSource("dots").setData({ type: "FeatureCollection", features });
    this.showNames(labels);
  }

  /** Names are page elements, since the map's own labels would need fonts from a server. */
  showNames(labels) {
    for (const marker of this.labels.splice(0)) marker.remove();
    const taken = [];
    for (const [name, lon, lat] of labels) {
      const at = this.map.project([lon, lat]);
      if (taken.some((other) => Math.abs(other.x - at.x) < LABEL_GAP.x && Math.abs(other.y - at.y) < LABEL_GAP.y)) continue;
      taken.push(at);
      const options = { element: element("div", { className: "place-name" }, name), anchor: "bottom", offset: [0, -7] };
      this.labels.push(new maplibregl.Marker(options).setLngLat([lon, lat]).addTo(this.map));
    }
  }

  showDetail(layers) {
    for (const name of DETAIL) this.map.getSource(name).setData(layers[name]);
  }

  showPicked(place) {
    this.map.getSource("picked").setData(place ? point(place.lon, place.lat, {}) : NOTHING);
  }

  /** This is the only thing that is ever loaded from outside this computer. */
  showBaseMap(tiles) {
    if (Boolean(tiles) === Boolean(this.map.getLayer("base"))) return;
    this.onTiles(false);
    this.credit.lastChild.textContent = tiles ? " Base map © OpenStreetMap contributors" : "";
    if (!tiles) return void this.map.removeLayer("base").removeSource("base");
    const source = { type: "raster", tiles: [tiles], tileSize: 256, maxzoom: 19 };
    this.map.addLayer({ id: "base", type: "raster", source, paint: { "raster-saturation": -0.6 } }, "outlines");
  }
}
