export type Params = Readonly<Record<string, string | number | undefined>>;

interface Address {
  readonly page: string;
  readonly params: Readonly<Record<string, string | undefined>>;
}

export function href(page: string, params: Params = {}): string {
  const query = Object.entries(params)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encodeURIComponent(value)}`))
    .join('&');
  return `#/${page}${query && `?${query}`}`;
}

/** Reads `#/PAGE?NAME=VALUE&…`. The address of a page that has been moved or merged leads there. */
export function readAddress(hash: string): Address {
  const [, page = '', query = ''] = /^#\/([^?]*)\??(.*)/.exec(hash) ?? [];
  const params = Object.fromEntries(new URLSearchParams(query));
  if (page === 'alarms' && params.tab === 'thresholds') return { page: 'thresholds', params: {} };
  if (page === 'top-n') return { page: 'hosts', params: { view: 'reports' } };
  if (page === 'conversations')
    return { page: 'hosts', params: { ...params, view: params.view === 'map' ? 'map' : page } };
  return { page, params };
}
