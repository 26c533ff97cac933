import { href, readAddress, type Params } from '../page-address.ts';

export { href };

/** The address of the shown page. */
class Route {
  private hash = $state(location.hash);
  private readonly address = $derived(readAddress(this.hash));
  readonly page = $derived(this.address.page);
  readonly params = $derived(this.address.params);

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
