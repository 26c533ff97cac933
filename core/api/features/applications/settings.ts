import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { APM_MIB } from '../../../../mibs/apm-mib.ts';
import { TruthValue } from '../../../../mibs/conventions.ts';
import { UserError } from '../../../base/errors.ts';
import { BOUNDARY_COLUMNS } from '../../../rmon/apm/app-dir-table.ts';
import type { Measure } from '../../../rmon/apm/app.ts';
import { titleOf } from '../../../rmon/apm/overview/applications.ts';
import { formatOid } from '../../../rmon/mib/oid.ts';
import { labelOf, textOf, truthValue } from '../../../rmon/mib/values.ts';
import { formatAddress } from '../../../base/text/addresses.ts';
import { printable } from '../../../base/text/printable.ts';
import { freeIndexes, savedIndexes } from '../../free-indexes.ts';
import { sessionOperation } from '../../operation.ts';
import { setValues, WINDOW_OWNER } from '../tables/edit.ts';

const { scalars, tables } = APM_MIB;
/** Offered for an exception before any traffic has been seen. */
const COMMON = new Set(['http', 'https', 'dns']);

const unsigned = z.int().min(0).max(0xffffffff);
const rowNumber = z.int().min(0).max(65535);
export const measureShape = { app: unsigned, orientation: z.int().min(1).max(3) };
const matchType = z.enum(['exact', 'stripTrailingSlash', 'prefix']);
const comparison = z.enum(['none', 'greater', 'less']);

const choiceOf = ({ app, orientation }: Measure): { app: number; orientation: number; name: string } => ({
  app: app.index,
  orientation,
  name: titleOf(app),
});

function serverOctets(text: string): Uint8Array {
  if (text === '') return new Uint8Array(0);
  if (ipaddr.IPv4.isValidFourPartDecimal(text) || ipaddr.IPv6.isValid(text))
    return Uint8Array.from(ipaddr.parse(text).toByteArray());
  throw new UserError(`${printable(text)} is no IP address. For a name, write the URL as http://NAME/path.`);
}

export const settingsOperations = {
  'applications.settings': sessionOperation({}, ({ probe }) => {
    const { measurement, filters, exceptions } = probe.groups.applications;
    const read = (name: keyof typeof scalars): number => Number(probe.registry.read(scalars[name]));
    const isOffered = (measure: Measure): boolean => {
      const { kind, name } = measure.app;
      const isSeen = measurement.totals.standingsOf(measure).length > 0;
      return measure.on && (isSeen || kind === 'page' || (kind === 'protocol' && COMMON.has(name)));
    };
    const { apmHttpFilterMatchType } = tables.apmHttpFilterTable.columns;
    const { apmExceptionResponsivenessComparison: comparisons, apmExceptionUnsuccessfulException: failures } =
      tables.apmExceptionTable.columns;
    return {
      onlyFiltered: read('apmHttpIgnoreUnregisteredURLs') === TruthValue.labels.true,
      clientErrorsFail: read('apmHttp4xxIsFailure') === TruthValue.labels.true,
      maxRate: read('apmNotificationMaxRate'),
      throughputMinTime: read('apmThroughputExceptionMinTime'),
      historySize: read('apmTransactionsRequestedHistorySize'),
      choices: measurement.apps
        .all()
        .flatMap(({ measures }) => measures.filter(isOffered).map(choiceOf))
        .sort((a, b) => a.name.localeCompare(b.name)),
      filters: filters.all().map(({ id, active, settings }) => ({
        number: id,
        active,
        app: settings.apmHttpFilterAppLocalIndex,
        url: printable(textOf(settings.apmHttpFilterURLPath)),
        server: formatAddress(settings.apmHttpFilterServerAddress),
        match: matchType.parse(labelOf(apmHttpFilterMatchType.syntax, settings.apmHttpFilterMatchType)),
        owner: printable(textOf(settings.apmHttpFilterOwner)),
      })),
      exceptions: exceptions.control.all().flatMap(({ index: [app, orientation, number], active, settings, state }) => {
        const measure = measurement.apps.measure(app, orientation);
        if (!measure) return [];
        return {
          ...choiceOf(measure),
          number,
          active,
          comparison: comparison.parse(labelOf(comparisons.syntax, settings.apmExceptionResponsivenessComparison)),
          threshold: settings.apmExceptionResponsivenessThreshold,
          onFailure: settings.apmExceptionUnsuccessfulException === failures.syntax.labels.on,
          responsivenessEvents: state?.responsivenessEvents ?? 0,
          failureEvents: state?.unsuccessfulEvents ?? 0,
          owner: printable(textOf(settings.apmExceptionOwner)),
        };
      }),
    };
  }),

  'applications.configure': sessionOperation(
    {
      onlyFiltered: z.boolean().optional(),
      clientErrorsFail: z.boolean().optional(),
      maxRate: unsigned.optional(),
      throughputMinTime: unsigned.optional(),
      historySize: unsigned.optional(),
    },
    (session, input, { workspace }) => {
      const truth = (given?: boolean): number | undefined => (given === undefined ? undefined : truthValue(given));
      setValues(session.probe.registry, [0], {
        apmHttpIgnoreUnregisteredURLs: truth(input.onlyFiltered),
        apmHttp4xxIsFailure: truth(input.clientErrorsFail),
        apmNotificationMaxRate: input.maxRate,
        apmThroughputExceptionMinTime: input.throughputMinTime,
        apmTransactionsRequestedHistorySize: input.historySize,
      });
      workspace.countAgain(session);
    },
  ),

  'applications.setBoundaries': sessionOperation(
    { ...measureShape, boundaries: z.array(unsigned).length(BOUNDARY_COLUMNS.length) },
    ({ probe }, { app, orientation, boundaries }) => {
      const wrong = boundaries.findIndex((boundary, i) => i > 0 && boundary <= boundaries[i - 1]);
      if (wrong > 0) throw new UserError(`Bucket ${wrong + 1} must end above bucket ${wrong}.`);
      setValues(
        probe.registry,
        [app, orientation],
        Object.fromEntries(BOUNDARY_COLUMNS.map((name, i) => [name, boundaries[i]])),
      );
    },
  ),

  'applications.saveFilter': sessionOperation(
    {
      number: rowNumber.optional(),
      url: z.string().trim().max(1000),
      server: z.string().trim().max(64),
      match: matchType,
    },
    (session, { number, url, server, match }, { workspace, store }) => {
      const { probe } = session;
      const { filters, measurement } = probe.groups.applications;
      const address = serverOctets(server);
      if (/^https:/i.test(url))
        throw new UserError('HTTPS hides its paths from the probe, so a filter would never match.');
      if (!/^(\/|http:\/\/.)/i.test(url) && !(url === '' && server !== ''))
        throw new UserError('Start the path with / or with http://.');
      const used = filters.all().map(({ id }) => id);
      const index = number === undefined ? freeIndexes(store, [filters.name], used, 1) : [number];
      // A filter's columns are locked while it is active.
      const status = number === undefined ? 'createAndGo' : 'notInService';
      setValues(probe.registry, index, {
        apmHttpFilterServerProtocol: measurement.apps.networkIndex(address.length === 16 ? 6 : 4),
        apmHttpFilterServerAddress: address,
        apmHttpFilterURLPath: url,
        apmHttpFilterMatchType: match,
        apmHttpFilterOwner: number === undefined ? WINDOW_OWNER : undefined,
        apmHttpFilterRowStatus: status,
      });
      if (number !== undefined) setValues(probe.registry, index, { apmHttpFilterRowStatus: 'active' });
      workspace.countAgain(session);
    },
  ),

  'applications.deleteFilter': sessionOperation({ number: rowNumber }, (session, { number }, { workspace }) => {
    setValues(session.probe.registry, [number], { apmHttpFilterRowStatus: 'destroy' });
    workspace.countAgain(session);
  }),

  'applications.saveException': sessionOperation(
    { ...measureShape, number: rowNumber.optional(), comparison, threshold: unsigned, onFailure: z.boolean() },
    (session, { app, orientation, number, ...rule }, { workspace, store }) => {
      const { probe } = session;
      const { control } = probe.groups.applications.exceptions;
      const saved = savedIndexes(store, control.name);
      let free = 1;
      while (control.row(app, orientation, free) || saved.includes(formatOid([app, orientation, free]))) free++;
      setValues(probe.registry, [app, orientation, number ?? free], {
        apmExceptionResponsivenessComparison: rule.comparison,
        apmExceptionResponsivenessThreshold: rule.threshold,
        apmExceptionUnsuccessfulException: rule.onFailure ? 'on' : 'off',
        apmExceptionOwner: number === undefined ? WINDOW_OWNER : undefined,
        apmExceptionStatus: number === undefined ? 'createAndGo' : 'active',
      });
      workspace.countAgain(session);
    },
  ),

  'applications.deleteException': sessionOperation(
    { ...measureShape, number: rowNumber },
    ({ probe }, { app, orientation, number }) =>
      setValues(probe.registry, [app, orientation, number], { apmExceptionStatus: 'destroy' }),
  ),
};
