// Groups in the format that was asked for.
import type { FastifyReply } from "fastify";
import type { Readable } from "node:stream";
import { IrfError } from "../../../base/errors.js";
import type { Card } from "../../../fits/header.js";
import { groupHead } from "../../../groups/group-file.js";
import { groupStoreFiles } from "../../../groups/group-index.js";
import type { Group } from "../../../groups/groups.js";
import { groupFileName } from "../../../runs/index-files.js";
import { Grouper, type GroupSource } from "../../../compute/grouping.js";
import { announceWarnings } from "../../../compute/warnings.js";
import type { Service } from "../../../service/service.js";
import { tarOf } from "../../../store/pack-tar.js";
import { chooseFormat, MEDIA_TYPES } from "../../formats.js";
import { hold } from "../../in-flight.js";
import { attachAs, clientGone } from "../../send.js";
import { bodyFrom, longJson, sendLongJson } from "../../stream.js";
import { groupsCsv, groupsJson, type GroupsHead } from "../../../compute/answers/group-json.js";
import { GROUP_FORMATS, readRule, type GroupQuery } from "./group-query.js";

/** What is kept of each run until the answer is out. */
const MEMBER_BYTES = 2048;

/** Where runs and IRFs are from: as members of the JSON answer, and as header cards. */
function originOf({ irfs, store }: GroupSource): { json: Omit<GroupsHead, "energy">; cards: Card[] } {
  const stored: Card[] = store === undefined ? [] : [["DATASTOR", store, "data store of the runs"]];
  if (!("grid" in irfs)) return { json: { store }, cards: stored };
  const [{ id, revision }, { method = "auto" }] = [irfs.grid, irfs.placement];
  return {
    json: { grid: id, revision, method, store },
    cards: [["GRIDID", id], ["GRIDREV", revision], ["METHOD", method], ...stored],
  };
}

/** The request again, held to the grid's revision and without its choice of form. */
function linkOf(url: string, revision: string | undefined): string {
  const start = url.indexOf("?");
  const query = new URLSearchParams(url.slice(start + 1));
  for (const name of ["format", "group_id"]) query.delete(name);
  if (revision) query.set("revision", revision);
  return `${url.slice(0, start)}?${query.toString()}`;
}

export async function sendGroups(
  service: Service,
  reply: FastifyReply,
  source: GroupSource,
  query: GroupQuery,
): Promise<FastifyReply> {
  const { format: asked, group_id: id, energy, offset } = query;
  const rule = readRule(query, source);
  const { request } = reply;
  const format = chooseFormat(request, asked, GROUP_FORMATS);
  if (format !== "json" && (format === "fits") !== (id !== undefined))
    throw new IrfError("invalid-parameter", "one group_id comes as json or fits; all groups as json, csv or datastore");
  hold(service, reply, source.count * MEMBER_BYTES);
  const grouper = new Grouper(service.engine, source, clientGone(reply));
  const grouping = await grouper.group(rule, { energy, offset });
  const { groups, warnings } = grouping;
  announceWarnings(warnings);
  for (const group of groups.filter((one) => one.id === (id ?? one.id))) {
    announceWarnings(group.conflict ? [group.conflict, ...group.warnings] : group.warnings, `group ${group.id}`);
    for (const run of group.members) announceWarnings(run.warnings, `run ${run.observation.obsId}`);
  }
  request.extrapolated = groups.some(({ members }) => members.some(({ extrapolated }) => extrapolated));

  const origin = originOf(source);
  const jsonOf = (part = grouping): Promise<object> =>
    groupsJson(part, { ...origin.json, energy }, linkOf(request.url, grouper.grid?.revision));
  const fileOf = (group: Group): Promise<Uint8Array> =>
    grouper.average(group, { head: groupHead(group, origin.cards, warnings) });
  const send = (content: Uint8Array | string | Readable, name?: string): FastifyReply => {
    if (name) attachAs(reply, `${grouper.grid?.id ?? source.store}_${name}`);
    return reply.headers({ "content-type": MEDIA_TYPES[format], "cache-control": "no-store" }).send(content);
  };

  if (id !== undefined) {
    const group = groups.at(id);
    if (!group) throw new IrfError("not-found", `there is no group ${id}; the groups are 0 to ${groups.length - 1}`);
    if (format === "fits") return send(await fileOf(group), groupFileName(id));
    return send(await grouper.average(group, { json: await jsonOf({ ...grouping, groups: [group], ungrouped: [] }) }));
  }
  if (format === "json") return sendLongJson(reply.header("cache-control", "no-store"), await jsonOf());
  if (format === "csv") return send(await groupsCsv(grouping), "groups.csv");

  async function* files(): AsyncGenerator<[string, Uint8Array]> {
    yield* groupStoreFiles(groups, grouper.grid, fileOf);
    yield ["groups.json", await longJson(await jsonOf())];
  }
  return send(await bodyFrom(tarOf(files())), "groups.tar");
}
