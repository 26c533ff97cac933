import { APM_MIB } from '../../../mibs/apm-mib.ts';
import { TruthValue } from '../../../mibs/conventions.ts';
import type { Settings } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { SetError } from '../mib/set-error.ts';
import { textOf } from '../mib/values.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { printable } from '../../base/text/printable.ts';
import { Method, NO_PAGES, type Page } from '../../analysis/transactions/service.ts';
import type { GroupContext } from '../context.ts';
import { addressWords } from './addresses.ts';
import { FirstAppIndex } from './app-directory.ts';
import { App } from './app.ts';
import type { Measurement } from './measurement.ts';
import { numberSetting } from '../patterns/settings.ts';

const { apmHttpFilterTable } = APM_MIB.tables;
const { apmHttpIgnoreUnregisteredURLs, apmHttp4xxIsFailure } = APM_MIB.scalars;
const MatchType = apmHttpFilterTable.columns.apmHttpFilterMatchType.syntax.labels;

const MAX_FILTERS = 128;
/** With its method, such a path still fits in what is kept of a request line that is split over segments. */
const LONGEST_PATH = 1000;
const SLASH = 0x2f;

type FilterSettings = Settings<typeof apmHttpFilterTable>;
export type HttpFilters = ControlTable<typeof apmHttpFilterTable, Page>;

function matchesPath(wanted: Uint8Array, matchType: number, path: Uint8Array): boolean {
  if (wanted.length === 0) return true;
  const extra = path.length - wanted.length;
  const slashOnly = matchType === MatchType.stripTrailingSlash && extra === 1 && path[wanted.length] === SLASH;
  const fits = extra === 0 || slashOnly || (extra > 0 && matchType === MatchType.prefix);
  return fits && wanted.every((octet, at) => octet === path[at]);
}

function pageOf(service: App, settings: FilterSettings): Page {
  const {
    apmHttpFilterServerAddress: address,
    apmHttpFilterURLPath: url,
    apmHttpFilterMatchType: matchType,
  } = settings;
  const [, host, rest] = /^(?:http:\/\/([^/?]+))?([^?]*)/i.exec(Buffer.from(url).toString('latin1')) ?? [];
  const wanted = Buffer.from(rest, 'latin1');
  const words = addressWords(address);
  const isOfServer = (ipVersion: number, server: readonly number[]): boolean =>
    ipVersion === (address.length === 4 ? 4 : 6) && words.every((word, at) => word === server[at]);
  return {
    service,
    host: address.length === 0 ? host?.toLowerCase() : undefined,
    matches: (ipVersion, server, path) =>
      (address.length === 0 ? url.length > 0 : isOfServer(ipVersion, server)) && matchesPath(wanted, matchType, path),
  };
}

function nameOf({ apmHttpFilterServerAddress: address, apmHttpFilterURLPath: url }: FilterSettings): string {
  const text = printable(textOf(url)).replace(/^http:\/\//i, '');
  const server = address.length === 0 ? '' : formatAddress(address);
  return text.startsWith('/') || text === '' ? server + text || 'no URL' : text;
}

export function httpFilters(context: GroupContext, measurement: Measurement): HttpFilters {
  const { registry } = context;
  const { apps, ledger } = measurement;
  const appsByFilter = new Map<number, App>();
  let nextAppIndex: number = FirstAppIndex.page;

  /** A filter keeps its application, with its boundaries and exceptions, while it is out of service. */
  function appFor(filter: number, settings: FilterSettings): App {
    const index = settings.apmHttpFilterAppLocalIndex;
    const spec = { index, name: '', method: Method.dialogue };
    const app = appsByFilter.get(filter) ?? apps.add(new App({ ...spec, kind: 'page' }));
    app.name = nameOf(settings);
    appsByFilter.set(filter, app);
    nextAppIndex = Math.max(nextAppIndex, index + 1);
    return app;
  }

  const control: HttpFilters = new ControlTable(context, {
    table: apmHttpFilterTable,
    locksOwner: true,
    maxRows: MAX_FILTERS,
    defaults: {
      apmHttpFilterServerProtocol: apps.networkIndex(4),
      apmHttpFilterServerAddress: '',
      apmHttpFilterURLPath: '',
      apmHttpFilterMatchType: MatchType.exact,
    },
    create: () => ({ apmHttpFilterAppLocalIndex: nextAppIndex++ }),
    check: {
      apmHttpFilterURLPath({ length }) {
        if (length > LONGEST_PATH) throw new SetError('wrongLength', `a URL filter has at most ${LONGEST_PATH} octets`);
      },
    },
    validate({
      apmHttpFilterServerProtocol: protocol,
      apmHttpFilterServerAddress: address,
      apmHttpFilterAppLocalIndex,
    }) {
      if (!(apmHttpFilterAppLocalIndex >= FirstAppIndex.page))
        throw new SetError('inconsistentValue', 'the row is damaged');
      if (address.length === 0 || context.directory.withLocalIndex(protocol)?.addressLength === address.length) return;
      throw new SetError(
        'inconsistentValue',
        'the server protocol must be IPv4 or IPv6, and its address as long as theirs',
      );
    },
    start: ({ id, settings }) => pageOf(appFor(id, settings), settings),
    columns: { apmHttpFilterAppLocalIndex: ({ settings }) => settings.apmHttpFilterAppLocalIndex },
  });

  control.changed.listen(([filter]) => {
    const [row, app] = [control.row(filter), appsByFilter.get(filter)];
    if (row) appFor(filter, row.settings);
    else if (app) {
      appsByFilter.delete(filter);
      apps.remove(app);
    }
    const pages = control.states();
    ledger.pages = pages.length === 0 ? NO_PAGES : pages;
    apps.revision++;
  });

  const { true: yes, false: no } = TruthValue.labels;
  numberSetting(registry, apmHttpIgnoreUnregisteredURLs, no, (value) => (measurement.onlyFiltered = value === yes));
  numberSetting(registry, apmHttp4xxIsFailure, no, (value) => (ledger.http4xxFails = value === yes));
  return control;
}
