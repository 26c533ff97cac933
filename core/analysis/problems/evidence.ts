import { groupBy } from '../../base/group-by.ts';
import { addSums, type Sign, type Sums, type Symptom, type Total } from './symptom.ts';

const MINUTE = 60_000;
/** A rule must hold in one minute, or in one with this many on each side. So strays never add up over a day. */
const MINUTES_AROUND = 2;
/** A client with trouble towards this many servers is the common end, unless one of them has most of it. */
const MANY_SERVERS = 3;

export function sumOf(parts: readonly Sums[]): Sums {
  const sums = { count: 0, seconds: 0, value: 0 };
  for (const part of parts) addSums(sums, part);
  return sums;
}

type Text = 'server' | 'client' | 'name' | 'detail' | 'example';

/** The values that are known, the commonest first. */
export function ranked<Part extends Text | 'port'>(symptoms: readonly Symptom[], part: Part): Symptom[Part][] {
  const counts = new Map<Symptom[Part], number>();
  for (const one of symptoms) if (one[part]) counts.set(one[part], (counts.get(one[part]) ?? 0) + one.count);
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
  const sums = sumOf(symptoms);
  return {
    key,
    symptoms,
    ...sums,
    total: Math.max(total, sums.count),
    share: sums.count / Math.max(total, sums.count, 1),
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
  /** Whose total that is. By default, that of each server and port in the case. */
  readonly totalOf?: (key: string) => string;
  readonly holds: (found: Case) => boolean;
}

const byService = ({ server, port }: Symptom): string => `${server} ${port}`;
export const asOne = (): string => '';

/** Groups by the server, as in `server 192.0.2.1`, or by a client that has the same trouble with many. */
export function byCommonEnd(symptoms: readonly Symptom[]): (symptom: Symptom) => string {
  const clientsOf = new Map(
    [...groupBy(symptoms, ({ server }) => server)].map(([key, own]) => [key, ranked(own, 'client').length]),
  );
  const serversOf = new Map<string, number>();
  for (const [client, own] of groupBy(symptoms, ({ client }) => client)) {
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
    for (const { server, name } of symptoms) if (name && !this.names.has(server)) this.names.set(server, name);
  }

  /** A server with several addresses is one server, and so is an address with several names. */
  readonly byNamedService = ({ server, port }: Symptom): string => `${this.names.get(server) ?? server} ${port}`;

  of(...signs: Sign[]): Symptom[] {
    return signs.flatMap((sign) => this.bySign.get(sign) ?? []);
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
  cases(symptoms: readonly Symptom[], { by, total, totalOf, holds }: Test): Case[] {
    return [...groupBy(symptoms, by)].flatMap(([key, own]) => {
      const owners = totalOf ? [totalOf(key)] : [...new Set(own.map(byService))];
      const totals = total ? owners.flatMap((owner) => this.totalsOf(total).get(owner) ?? []) : [];
      const [ownIn, totalsIn] = [own, totals].map((all) => groupBy(all, ({ end }) => Math.floor(end / MINUTE)));
      const caseIn = (minutes: readonly number[]): Case => {
        // A host's first totals are taken a little after its first symptom, and reach back over it.
        const taken = minutes.map((minute) => (ownIn.has(minute) && !totalsIn.has(minute) ? minute + 1 : minute));
        const counted = [...new Set(taken)].flatMap((minute) => totalsIn.get(minute) ?? []);
        return caseOf(
          key,
          minutes.flatMap((minute) => ownIn.get(minute) ?? []),
          sumOf(counted).count,
        );
      };
      const bad = new Set<number>();
      for (const minute of ownIn.keys()) {
        const around = Array.from({ length: 2 * MINUTES_AROUND + 1 }, (_, i) => minute - MINUTES_AROUND + i);
        for (const one of [around, [minute]].find((minutes) => holds(caseIn(minutes))) ?? []) bad.add(one);
      }
      return bad.size > 0 ? caseIn([...bad]) : [];
    });
  }

  private totalsOf(total: Total): Map<string, Symptom[]> {
    const known = this.totals.get(total) ?? groupBy(this.of(total), byService);
    this.totals.set(total, known);
    return known;
  }
}

/** Whether a symptom happened at a time of the case's, give or take some milliseconds. */
export function during({ symptoms }: Case, slack = 2000): (symptom: Symptom) => boolean {
  const steps = new Set<number>();
  const stepsOf = ({ start, end }: Symptom): number[] => [start, end].map((time) => Math.floor(time / slack));
  for (const [first, last] of symptoms.map(stepsOf))
    for (let step = Math.max(first, last - MINUTE / slack) - 1; step <= last + 1; step++) steps.add(step);
  return (symptom) => stepsOf(symptom).some((step) => steps.has(step));
}

/** Whether a symptom is between two hosts that the case is between. */
export function between(symptoms: readonly Symptom[]): (symptom: Symptom) => boolean {
  const pairOf = ({ server, client }: Symptom): string =>
    server < client ? `${server} ${client}` : `${client} ${server}`;
  const pairs = new Set(symptoms.map(pairOf));
  return (symptom) => pairs.has(pairOf(symptom));
}
