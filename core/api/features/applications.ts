import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { UserError } from '../../base/errors.ts';
import { applicationRow, applicationRows, overallFigures, standingsOf } from '../../rmon/apm/overview/applications.ts';
import { Trend } from '../../rmon/apm/overview/trend.ts';
import { OUTCOMES } from '../../rmon/apm/overview/wording.ts';
import { type Scope, scopeOf } from '../../rmon/apm/scope.ts';
import type { Probe } from '../../probe/probe.ts';
import { MILLISECOND, TICK } from '../../base/time/clock.ts';
import { sessionOperation } from '../operation.ts';
import { listPage, listQuery } from '../views/list.ts';
import { type Focus, focusFigures, peerRows } from './applications/peers.ts';
import { measureShape, settingsOperations } from './applications/settings.ts';
import { slowestRows, transactionRows } from './applications/transactions.ts';

const TRANSACTION_WORDS = [
  'application',
  'subject',
  'client',
  'clientName',
  'server',
  'serverName',
  'outcome',
] as const;

const source = z.int().min(1);
const address = z.string().max(64).optional();
const focusShape = { source, ...measureShape, server: address, client: address };

/** Also lets the clock catch up, so that what has timed out shows. */
function scopeAt({ sources }: Probe, ifIndex: number): Scope {
  sources.now();
  const found = sources.get(ifIndex);
  return found ? scopeOf(found) : { source: ifIndex, vlan: 0 };
}

function focusOf(probe: Probe, input: z.output<z.ZodObject<typeof focusShape>>): Focus {
  const measure = probe.groups.applications.measurement.apps.measure(input.app, input.orientation);
  if (!measure) throw new UserError('This capture has no such application. It may have been deleted.');
  return { measure, scope: scopeAt(probe, input.source), server: input.server, client: input.client };
}

export const applicationsOperations = {
  'applications.overview': sessionOperation({ source }, ({ probe, kind }, input) => {
    const { measurement, nameOf } = probe.groups.applications;
    const scope = scopeAt(probe, input.source);
    const isLive = kind === 'live';
    return {
      isLive,
      overall: overallFigures(measurement.totals, scope),
      applications: applicationRows(measurement.totals, scope, (app) => app.kind !== 'verb'),
      slowest: slowestRows(measurement, scope, isLive, nameOf),
      dropped: measurement.droppedFrames,
    };
  }),

  'applications.detail': sessionOperation(focusShape, ({ probe }, input) => {
    const { clock } = probe;
    const { measurement, nameOf } = probe.groups.applications;
    const { totals } = measurement;
    const focus = focusOf(probe, input);
    const { measure, scope, server, client } = focus;
    const standings = standingsOf(totals, measure, scope);
    const application = applicationRow(totals, measure, scope);
    const verbs = new Set(measure.app.verbs.values());
    const points = Trend.merged(
      standings.map(({ trend }) => trend),
      clock.now,
    );
    const named = (text?: string): string =>
      (text && ipaddr.isValid(text) && nameOf(ipaddr.parse(text).toByteArray())) || '';
    return {
      application,
      figures: (server ?? client) === undefined ? application : focusFigures(totals, focus),
      serverName: named(server),
      clientName: named(client),
      verbs: applicationRows(totals, scope, (app) => verbs.has(app)).filter(
        (row) => row.orientation === measure.orientation,
      ),
      failures: OUTCOMES.map((label, cause) => ({
        label,
        value: standings.reduce((sum, { failures }) => sum + failures[cause], 0),
      })).filter(({ value }) => value > 0),
      trend: {
        step: points[0].width / MILLISECOND,
        points: points.map(({ start, transactions, successes, sum, max }) => ({
          time: clock.wallTime(start / TICK),
          successes,
          failures: transactions - successes,
          mean: successes === 0 ? null : sum / successes,
          max: successes === 0 ? null : max,
        })),
      },
    };
  }),

  'applications.peers': sessionOperation(
    { ...focusShape, role: z.enum(['server', 'client']), query: listQuery },
    ({ probe }, input) => {
      const { measurement, nameOf } = probe.groups.applications;
      const rows = peerRows(measurement.totals, focusOf(probe, input), input.role, nameOf);
      return listPage(rows, input.query, ['address', 'name']);
    },
  ),

  'applications.transactions': sessionOperation({ ...focusShape, query: listQuery }, ({ probe }, input) => {
    const { measurement, nameOf } = probe.groups.applications;
    return listPage(transactionRows(measurement, focusOf(probe, input), nameOf), input.query, TRANSACTION_WORDS);
  }),

  ...settingsOperations,
};
