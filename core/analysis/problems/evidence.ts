import { groupBy } from '../../base/group-by.ts';
import { type Sign, type Sums, type Symptom, type Total } from './symptom.ts';

const MINUTE = 60_000;
/** A rule must hold in one minute, or in these around it. So strays never add up over a day. */
const AROUND = [-2, -1, 0, 1, 2];
/** A client with trouble towards this many servers is the common end, unless one of them has most of it. */
const MANY_SERVERS = 3;

export function sumOf(parts: readonly Sums[]): Sums {
  let count = 0;
  let seconds = 0;
  let value = 0;
  for (let i = 0; i < parts.length; i++) {
    count += parts[i].count;
    seconds += parts[i].seconds;
    value += parts[i].value;
  }
  return { count, seconds, value };
}

/** Several times as fast as `flatMap`. */
function gathered<Key>(keys: readonly Key[], lists: ReadonlyMap<Key, readonly Symptom[]>): Symptom[] {
  const all: Symptom[] = [];
  for (let i = 0; i < keys.length; i++) {
    const list = lists.get(keys[i]) ?? [];
    for (let j = 0; j < list.length; j++) all.push(list[j]);
  }
  return all;
}

type Text = 'server' | 'client' | 'name' | 'detail' | 'example';

/** The values that are known, the commonest first. */
export function ranked<Part extends Text | 'port'>(symptoms: readonly Symptom[], part: Part): Symptom[Part][] {
  const counts = new Map<Symptom[Part], number>();
  symptoms.forEach(({ [part]: value, count }) => value && counts.set(value, (counts.get(value) ?? 0) + count));
  if (counts.size < 2) return [...counts.keys()];
  return [...counts].sort((a, b) => b[1] - a[1]).map(([value]) => value);
}

/** Symptoms with one cause, and what they are a share of. */
export interface Case extends Sums {
  readonly key: string;
  readonly symptoms: readonly Symptom[];
  readonly total: number;
  readonly share: number;
}

export function caseOf(key: string, symptoms: readonly Symptom[], total = 0): Case {
  const { count, seconds, value } = sumOf(symptoms);
  return {
    key,
    symptoms,
    count,
    seconds,
    value,
    total: Math.max(total, count),
    share: count / Math.max(total, count, 1),
  };
}

export const joined = (key: string, cases: readonly Case[]): Case =>
  caseOf(
    key,
    cases.flatMap(({ symptoms }) => symptoms),
    cases.reduce((sum, { total }) => sum + total, 0),
  );

export interface Test {
  /** The key of the case that a symptom belongs to. */
  readonly by: (symptom: Symptom) => string;
  readonly total?: Total;
  /** For a total that has no port, the host whose it is. Others are those of each server and port in the case. */
  readonly totalOf?: (key: string) => string;
  /** A larger total never makes it hold. */
  readonly holds: (found: Case) => boolean;
}

const byService = ({ server, port }: Symptom): string => `${server} ${port}`;
const byServer = ({ server }: Symptom): string => server;
const byMinute = ({ end }: Symptom): number => Math.floor(end / MINUTE);
export const asOne = (): string => '';

/** Groups by the server, as in `server 192.0.2.1`, or by a client that has the same trouble with many. */
export function byCommonEnd(symptoms: readonly Symptom[]): (symptom: Symptom) => string {
  const clientsOf = new Map<string, number>();
  groupBy(symptoms, byServer).forEach((own, server) => clientsOf.set(server, ranked(own, 'client').length));
  const serversOf = new Map<string, number>();
  for (const [client, own] of groupBy(symptoms, ({ client }) => client)) {
    if (own.length < MANY_SERVERS) continue;
    const servers = ranked(own, 'server');
    const ofFirst = sumOf(own.filter(({ server }) => server === servers[0])).count;
    if (servers.length >= MANY_SERVERS && ofFirst <= (2 / 3) * sumOf(own).count) serversOf.set(client, servers.length);
  }
  return ({ server, client }) =>
    (serversOf.get(client) ?? 0) > (clientsOf.get(server) ?? 0) ? `client ${client}` : `server ${server}`;
}

/** The symptoms of one data source. Those that a finding explains are taken out, so that later rules pass them by. */
export class Evidence {
  private readonly bySign: Map<Sign, Symptom[]>;
  private readonly names = new Map<string, string>();
  private readonly totals = new Map<Total, Map<string, Symptom[]>>();

  constructor(
    readonly source: string,
    symptoms: readonly Symptom[],
  ) {
    this.bySign = groupBy(symptoms, ({ sign }) => sign);
    symptoms.forEach(({ server, name }) => name && !this.names.has(server) && this.names.set(server, name));
  }

  /** A server with several addresses is one server, and so is an address with several names. */
  readonly byNamedService = ({ server, port }: Symptom): string => `${this.names.get(server) ?? server} ${port}`;

  of(...signs: Sign[]): Symptom[] {
    return gathered(signs, this.bySign);
  }

  /** Returns what it took out. */
  explain(signs: readonly Sign[], isExplained: (symptom: Symptom) => boolean): Symptom[] {
    return signs.flatMap((sign) => {
      const parts = groupBy(this.of(sign), isExplained);
      this.bySign.set(sign, parts.get(false) ?? []);
      return parts.get(true) ?? [];
    });
  }

  /** Each case holds the symptoms of the minutes in which the test holds. */
  cases(symptoms: readonly Symptom[], test: Test): Case[] {
    const cases: Case[] = [];
    groupBy(symptoms, test.by).forEach((own, key) => {
      const found = this.caseAmong(own, key, test);
      if (found) cases.push(found);
    });
    return cases;
  }

  private caseAmong(own: readonly Symptom[], key: string, test: Test): Case | undefined {
    const ownIn = groupBy(own, byMinute);
    let known: Map<number, Symptom[]> | undefined;
    const withTotal = (symptoms: readonly Symptom[], minutes: readonly number[]): Case => {
      const totalsIn = (known ??= groupBy(this.totalsFor(own, key, test), byMinute));
      // A host's first totals are taken a little after its first symptom, and reach back over it.
      const taken = minutes.map((minute) => (ownIn.has(minute) && !totalsIn.has(minute) ? minute + 1 : minute));
      return caseOf(key, symptoms, sumOf(gathered([...new Set(taken)], totalsIn)).count);
    };
    const holdsIn = (minutes: readonly number[]): boolean => {
      const symptoms = gathered(minutes, ownIn);
      // Most are strays, whose totals need not be looked for.
      return test.holds(caseOf(key, symptoms)) && (!test.total || test.holds(withTotal(symptoms, minutes)));
    };
    const bad: number[] = [];
    ownIn.forEach((_, minute) => {
      const around = AROUND.map((offset) => minute + offset);
      if (holdsIn(around)) bad.push(...around);
      else if (holdsIn([minute])) bad.push(minute);
    });
    if (bad.length === 0) return undefined;
    const minutes = [...new Set(bad)];
    return withTotal(gathered(minutes, ownIn), minutes);
  }

  private totalsFor(own: readonly Symptom[], key: string, { total, totalOf }: Test): Symptom[] {
    if (total === undefined) return [];
    const all = this.totals.get(total) ?? groupBy(this.of(total), totalOf ? byServer : byService);
    this.totals.set(total, all);
    return gathered(totalOf ? [totalOf(key)] : [...new Set(own.map(byService))], all);
  }
}

/** Whether a symptom happened at a time of the case's, give or take some milliseconds. */
export function during({ symptoms }: Case, slack = 2000): (symptom: Symptom) => boolean {
  const steps = new Set<number>();
  const stepOf = (time: number): number => Math.floor(time / slack);
  symptoms.forEach(({ start, end }) => {
    const last = stepOf(end);
    for (let step = Math.max(stepOf(start), last - MINUTE / slack) - 1; step <= last + 1; step++) steps.add(step);
  });
  return ({ start, end }) => steps.has(stepOf(start)) || steps.has(stepOf(end));
}

/** Whether a symptom is between two hosts that the case is between. */
export function between(symptoms: readonly Symptom[]): (symptom: Symptom) => boolean {
  const pairOf = ({ server, client }: Symptom): string =>
    server < client ? `${server} ${client}` : `${client} ${server}`;
  const pairs = new Set(symptoms.map(pairOf));
  return (symptom) => pairs.has(pairOf(symptom));
}
