// The stored format, which docs/history.md describes for other programs. A change to a table needs a new VERSION.
export const VERSION = 1;

/** A connection that has been silent for longer counts as a new one. */
export const MAX_MINUTES_SINCE_PREVIOUS = 60;

export const SQL_TYPES = {
  time: 'TIMESTAMP_MS',
  text: 'VARCHAR',
  integer: 'INTEGER',
  count: 'BIGINT',
  /** A count that is null where it does not apply. */
  tally: 'BIGINT',
  real: 'DOUBLE',
  flag: 'BOOLEAN',
} as const;
export type ColumnType = keyof typeof SQL_TYPES;

/** How the parts of one row add up. Rows are parts of one when their keys are equal. `last` passes over nulls. */
export type Fold = 'key' | 'sum' | 'max' | 'first' | 'last';

interface Table {
  readonly columns: Readonly<Record<string, readonly [type: ColumnType, fold: Fold]>>;
  /** The column that decides which file a row is in. */
  readonly time: string;
  /** The order of rows in a file. */
  readonly order: string;
  /** Equal rows are different things. */
  readonly neverFolds?: true;
}

/** In the order in which a minute is written: until its `captured` file is there, it reads as a gap. */
export const TABLES = {
  /** What one connection carried in one minute. */
  connections: {
    time: 'minute',
    // By the hour, so that a query skips the other hours. Then columns that go together repeat, and pack well.
    order: `ceiling NULLS FIRST, date_trunc('hour', minute), domain, site, server, client, start, clientPort, minute`,
    columns: {
      minute: ['time', 'key'],
      source: ['text', 'key'],
      /** The connection's first packet, which may lie in an earlier minute. */
      start: ['time', 'key'],
      /** The slice's last packet. */
      end: ['time', 'max'],
      transport: ['text', 'key'],
      client: ['text', 'key'],
      clientPort: ['integer', 'key'],
      server: ['text', 'key'],
      serverPort: ['integer', 'key'],
      clientPackets: ['count', 'sum'],
      clientOctets: ['count', 'sum'],
      serverPackets: ['count', 'sum'],
      serverOctets: ['count', 'sum'],
      protocol: ['text', 'last'],
      application: ['text', 'last'],
      guessed: ['flag', 'last'],
      site: ['text', 'last'],
      siteSource: ['text', 'last'],
      domain: ['text', 'last'],
      program: ['text', 'last'],
      country: ['text', 'last'],
      asn: ['tally', 'last'],
      organization: ['text', 'last'],
      vlan: ['integer', 'key'],
      dscp: ['integer', 'last'],
      tunnel: ['text', 'key'],
      state: ['text', 'last'],
      roundTripMs: ['real', 'last'],
      retransmissions: ['tally', 'sum'],
      outOfOrder: ['tally', 'sum'],
      missing: ['tally', 'sum'],
      duplicateAcks: ['tally', 'sum'],
      fullWindows: ['tally', 'sum'],
      resets: ['tally', 'sum'],
      /** Minutes back to the connection's previous slice, null in its first. With it, connections are counted by adding. */
      minutesSincePrevious: ['integer', 'first'],
      /** The octets of its earlier slices. With them, one file tells which connections are small. */
      earlierOctets: ['tally', 'first'],
      /** In a flood, a slice without addresses sums the smallest. So many of their connections were new. */
      summed: ['tally', 'sum'],
      /** In a day's file, for small connections that have ended: they had at most so many octets. See `withCeilings`. */
      ceiling: ['tally', 'max'],
    },
  },
  /** Made from one file of `connections`, whose period and numbers it has. See `store/totals.ts`. */
  totals: {
    time: 'hour',
    order: 'kind, hour, domain, site, client, server, application, program',
    columns: {
      kind: ['text', 'key'],
      hour: ['time', 'key'],
      source: ['text', 'key'],
      transport: ['text', 'key'],
      protocol: ['text', 'key'],
      application: ['text', 'key'],
      program: ['text', 'key'],
      country: ['text', 'key'],
      vlan: ['integer', 'key'],
      dscp: ['integer', 'key'],
      domain: ['text', 'key'],
      site: ['text', 'key'],
      organization: ['text', 'key'],
      asn: ['tally', 'key'],
      client: ['text', 'key'],
      server: ['text', 'key'],
      connections: ['count', 'sum'],
      packets: ['count', 'sum'],
      clientOctets: ['count', 'sum'],
      serverOctets: ['count', 'sum'],
    },
  },
  /** Made and named as `totals` are. See `store/leaders.ts`. */
  leaders: {
    time: 'period',
    order: 'amount, server, client',
    columns: {
      period: ['time', 'key'],
      source: ['text', 'key'],
      amount: ['text', 'key'],
      client: ['text', 'key'],
      server: ['text', 'key'],
      value: ['count', 'sum'],
      /** The most that a conversation of this source had which is not listed. */
      rest: ['count', 'sum'],
    },
  },
  /** The curve: a row for each second that had traffic. */
  traffic: {
    time: 'time',
    order: 'time, source',
    columns: {
      time: ['time', 'key'],
      source: ['text', 'key'],
      packets: ['count', 'sum'],
      inOctets: ['count', 'sum'],
      outOctets: ['count', 'sum'],
    },
  },
  /** The transactions between a client and a server that ended alike in one minute. */
  responses: {
    time: 'minute',
    order: `date_trunc('hour', minute), application, server, client, verb, minute`,
    columns: {
      minute: ['time', 'key'],
      source: ['text', 'key'],
      vlan: ['integer', 'key'],
      application: ['text', 'key'],
      verb: ['text', 'key'],
      /** `transaction` in milliseconds, `throughput` in kilobits a second, or `streaming` in parts per million. */
      measure: ['text', 'key'],
      server: ['text', 'key'],
      client: ['text', 'key'],
      /** Null for successes. */
      failure: ['text', 'key'],
      transactions: ['count', 'sum'],
      retransmissions: ['count', 'sum'],
      /** Of successes, in the measure's unit. */
      sum: ['real', 'sum'],
      max: ['real', 'max'],
      /** Of the successes whose round trip is known: their time, and the server's and the client's part of it. */
      splitMs: ['real', 'sum'],
      serverMs: ['real', 'sum'],
      clientMs: ['real', 'sum'],
    },
  },
  /** The evidence from which problems are found, for any range. */
  symptoms: {
    time: 'minute',
    order: `date_trunc('hour', minute), sign, server, client, minute`,
    columns: {
      minute: ['time', 'key'],
      source: ['text', 'key'],
      sign: ['text', 'key'],
      server: ['text', 'key'],
      port: ['integer', 'key'],
      client: ['text', 'key'],
      detail: ['text', 'key'],
      name: ['text', 'last'],
      example: ['text', 'last'],
      start: ['time', 'first'],
      end: ['time', 'max'],
      count: ['count', 'sum'],
      seconds: ['real', 'sum'],
      value: ['real', 'sum'],
    },
  },
  events: {
    time: 'time',
    order: 'time',
    neverFolds: true,
    columns: {
      time: ['time', 'key'],
      event: ['integer', 'key'],
      name: ['text', 'key'],
      cause: ['text', 'key'],
      description: ['text', 'key'],
      summary: ['text', 'key'],
      /** The capture file that its alarm saved. */
      file: ['text', 'key'],
      /** Over how long its alarm measured, and which part of the traffic, unless that is all of it. */
      intervalSeconds: ['integer', 'key'],
      subjectKind: ['text', 'key'],
      subject: ['text', 'key'],
    },
  },
  /** The spans in which capture ran. None crosses the end of a minute. */
  captured: {
    time: 'start',
    order: 'start, source',
    columns: { start: ['time', 'key'], end: ['time', 'max'], source: ['text', 'key'] },
  },
} as const satisfies Record<string, Table>;

export type TableName = keyof typeof TABLES;
export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

/** Made from the slices, only to answer sooner. */
export const SUMMARIES = ['totals', 'leaders'] as const satisfies TableName[];
export type Summary = (typeof SUMMARIES)[number];

type Columns<Name extends TableName> = (typeof TABLES)[Name]['columns'];
export type ColumnOf<Name extends TableName> = keyof Columns<Name> & string;
export type Value = string | number | boolean | null;

type ValueOf<Column> = Column extends readonly ['text', Fold]
  ? string | null
  : Column extends readonly ['flag', Fold]
    ? boolean | null
    : Column extends readonly ['time' | 'count', Fold]
      ? number
      : number | null;

/** Times are milliseconds since 1970. */
export type Row<Name extends TableName> = { [Column in ColumnOf<Name>]: ValueOf<Columns<Name>[Column]> };

/** New rows. What is left out of a row is null. */
export type Batch = { readonly [Name in TableName]?: readonly Partial<Row<Name>>[] };

export const tableOf = (name: TableName): Table => TABLES[name];
