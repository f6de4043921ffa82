// What a service finds in a store: each grid's revisions, and every named method's values from each of them.
/** The second lies beyond its grid, which only the manifest allows. */
const POINTS = { scattered: "zenith=33&muoneff=0.95", lenient: "zenith=42" };
const METHODS = ["linear", "quantile", "moment-morph", "nearest"];

export async function readStore(url, ids) {
  const get = async (path) => (await fetch(`${url}/v1/grids${path}`)).json();
  const found = { catalogue: (await get("")).grids.map(({ id, status, revision }) => ({ id, status, revision })) };
  const values = {};
  for (const id of ids) {
    const { revisions } = await get(`/${id}/revisions`);
    found[id] = revisions?.map(({ revision, current, stored }) => ({ revision, current, stored }));
    for (const { revision } of revisions ?? [])
      for (const component of ["aeff", "edisp", "psf"])
        for (const method of METHODS) {
          if (component === "aeff" && !["linear", "nearest"].includes(method)) continue;
          const point = POINTS[id] ?? "zenith=33";
          const path = `/${id}/irfs/${component}?${point}&method=${method}&revision=${revision}`;
          const answer = await get(path);
          if (!answer.values) throw new Error(`${path}: ${answer.detail}`);
          values[path] = answer.values.flat(Infinity);
        }
  }
  return { found, values };
}
