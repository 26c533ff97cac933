export type Params = Readonly<Record<string, string | number | undefined>>;

export function href(page: string, params: Params = {}): string {
  const query = Object.entries(params)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encodeURIComponent(value)}`))
    .join('&');
  return `#/${page}${query && `?${query}`}`;
}

const readQuery = (query: string): Record<string, string> => Object.fromEntries(new URLSearchParams(query));

/** The address of the shown page: `#/PAGE?NAME=VALUE&…`. */
class Route {
  private hash = $state(location.hash);
  readonly page = $derived(/^#\/([^?]*)/.exec(this.hash)?.[1] ?? '');
  readonly params: Readonly<Record<string, string | undefined>> = $derived(
    readQuery(/\?(.*)/.exec(this.hash)?.[1] ?? ''),
  );

  constructor() {
    addEventListener('hashchange', () => (this.hash = location.hash));
  }

  go(address: string, replace: boolean): void {
    history[replace ? 'replaceState' : 'pushState'](null, '', address);
    this.hash = location.hash;
  }

  /** Changes some parameters without adding a step to the history. `undefined` removes one. */
  update(params: Params): void {
    this.go(href(this.page, { ...this.params, ...params }), true);
  }
}

export const route = new Route();

export function navigate(page: string, params?: Params): void {
  route.go(href(page, params), false);
}
