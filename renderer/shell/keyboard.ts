const isTyping = (target: EventTarget | null): boolean =>
  target instanceof HTMLElement &&
  (target.isContentEditable || target.matches('input:not([type=checkbox]), textarea, select'));

export const COMMAND_KEY = /Mac/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

export const asksForKeys = ({ key, target }: KeyboardEvent): boolean => key === '?' && !isTyping(target);

/** The page's first table, or the page itself if it has none. */
export function focusPage(): void {
  (document.querySelector<HTMLElement>('main [role=grid]') ?? document.querySelector('main'))?.focus();
}

export function switchFocus(): void {
  if (document.activeElement?.closest('main')) {
    const links = document.querySelectorAll<HTMLElement>('nav a.brand, nav a[aria-current]');
    links.item(links.length - 1).focus();
  } else focusPage();
}

/** Up and down move through the sidebar's links, and right leaves it for the page. */
export function steerSidebar(sidebar: HTMLElement): () => void {
  function steer(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, ArrowRight: 0 }[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    const links = [...sidebar.querySelectorAll<HTMLElement>('a[href]')];
    if (step === 0) focusPage();
    else links[links.findIndex((link) => link === event.target) + step]?.focus();
  }
  sidebar.addEventListener('keydown', steer);
  return () => sidebar.removeEventListener('keydown', steer);
}
