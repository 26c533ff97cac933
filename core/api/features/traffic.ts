import { z } from 'zod';
import { sessionOperation } from '../operation.ts';
import { listQuery, viewPage } from '../views/list.ts';
import { parseAddress } from './tables/cells.ts';
import { Conversations, heatMap } from './traffic/conversations.ts';
import { addHistory, historyCollections, historySamples, MOST_SAMPLES } from './traffic/history.ts';
import { Hosts } from './traffic/hosts.ts';
import { MAC_LENGTH } from './traffic/layers.ts';
import { overview, sourceOf, timeline, totalOf } from './traffic/overview.ts';
import { addProtocol, protocolTree, removeProtocol, switchCollection } from './traffic/protocols.ts';
import { deleteReport, orderReport, REPORT_KINDS, reportsOn, restartReport } from './traffic/top-n.ts';

const source = z.int().min(1);
const scope = { source, layer: z.enum(['ip', 'mac']), protocol: z.string().max(200).optional() };
const report = { kind: z.enum(REPORT_KINDS), index: z.int().min(1) };
const address = z
  .string()
  .max(64)
  .transform(parseAddress)
  .pipe(
    z.custom<Uint8Array>(
      (octets) => octets instanceof Uint8Array && [4, MAC_LENGTH, 16].includes(octets.length),
      'not an IP or MAC address',
    ),
  );

export const trafficOperations = {
  'traffic.overview': sessionOperation({ source }, ({ probe }, input) => overview(probe, input.source)),

  'traffic.timeline': sessionOperation({ source, seconds: z.int().min(1).optional() }, ({ probe }, input) =>
    timeline(probe, input.source, input.seconds),
  ),

  'traffic.octets': sessionOperation({ source }, ({ probe }, input) => totalOf(probe, input.source, 'Octets')),

  'traffic.hosts': sessionOperation({ ...scope, query: listQuery }, async ({ probe }, input) => {
    const hosts = new Hosts(probe, input);
    return viewPage(await hosts.all(), input.query, hosts);
  }),

  'traffic.host': sessionOperation({ source, address }, ({ probe }, input) =>
    new Hosts(probe, { source: input.source, layer: input.address.length === MAC_LENGTH ? 'mac' : 'ip' }).detail(
      input.address,
    ),
  ),

  'traffic.conversations': sessionOperation(
    { ...scope, host: address.optional(), query: listQuery },
    async ({ probe }, input) => {
      const conversations = new Conversations(probe, input);
      return viewPage(await conversations.all(input.host), input.query, conversations);
    },
  ),

  'traffic.heatMap': sessionOperation({ ...scope, size: z.int().min(1).max(40) }, ({ probe }, input) =>
    heatMap(probe, input, input.size),
  ),

  'traffic.protocols': sessionOperation({ source, wildcard: z.boolean(), unseen: z.boolean() }, ({ probe }, input) =>
    protocolTree(probe, input.source, input.wildcard, input.unseen),
  ),

  'traffic.addProtocol': sessionOperation(
    {
      parent: z.union([z.int(), z.enum(['tcp', 'udp'])]),
      number: z.int().min(0).max(0x7fffffff),
      name: z.string().min(1).max(64),
    },
    (session, { parent, number, name }, { workspace }) => {
      addProtocol(session.probe, parent, number, name);
      workspace.countAgain(session);
    },
  ),

  'traffic.removeProtocol': sessionOperation({ id: z.int() }, ({ probe }, { id }) => removeProtocol(probe, id)),

  'traffic.collect': sessionOperation(
    { id: z.int(), collected: z.enum(['addressMap', 'hosts', 'matrix']), on: z.boolean() },
    (session, { id, collected, on }, { workspace }) => {
      switchCollection(session.probe, id, collected, on);
      if (on) workspace.countAgain(session);
    },
  ),

  'traffic.histories': sessionOperation({ source }, ({ probe }, input) => historyCollections(probe, input.source)),

  /** `speed` is the link's in bits per second, or zero. */
  'traffic.history': sessionOperation({ source, collection: z.int().min(1) }, ({ probe }, input) => {
    const from = sourceOf(probe, input.source);
    return { speed: from.link.speed, samples: historySamples(probe, from, input.collection) };
  }),

  'traffic.addHistory': sessionOperation(
    { source, seconds: z.int(), buckets: z.int().max(MOST_SAMPLES) },
    (session, input, { workspace, store }) => {
      const index = addHistory(session.probe, store, input.source, input.seconds, input.buckets);
      workspace.countAgain(session);
      return index;
    },
  ),

  'traffic.reports': sessionOperation({ source }, ({ probe }, input) => reportsOn(probe, input.source)),

  'traffic.orderReport': sessionOperation(
    { source, kind: report.kind, base: z.string().max(64), seconds: z.int().min(1), size: z.int().min(1) },
    (session, order, { workspace, store }) => {
      orderReport(session.probe.registry, store, order);
      workspace.countAgain(session);
    },
  ),

  'traffic.restartReport': sessionOperation(report, ({ probe }, { kind, index }) =>
    restartReport(probe.registry, kind, index),
  ),

  'traffic.deleteReport': sessionOperation(report, ({ probe }, { kind, index }) =>
    deleteReport(probe.registry, kind, index),
  ),
};
