import { expect, type Page } from '@playwright/test';

/** The sidebar shows these pages only while their place is open. */
const PLACE_OF: Record<string, string> = {
  Devices: 'Traffic',
  'Response times': 'Problems',
  Buffers: 'Packets',
  Events: 'Alarms',
  ...Object.fromEntries(
    ['Interfaces', 'Statistics', 'Hosts', 'Protocols', 'VLANs', 'QoS', 'Quarter hours', 'MIB tables'].map((name) => [
      name,
      'Probe',
    ]),
  ),
};

export const places = (page: Page) => page.getByRole('navigation', { name: 'Pages' }).getByRole('group');

async function visit(page: Page, name: string): Promise<void> {
  const link = places(page).getByRole('link', { name, exact: true });
  if (name in PLACE_OF && !(await link.isVisible())) await visit(page, PLACE_OF[name]);
  await link.click();
  await expect(link).toHaveAttribute('aria-current', 'page');
}

/** Short ways to what a user sees. A `field` is one of the open dialog. */
export const controls = (page: Page) => ({
  button: (name: string) => page.getByRole('button', { name, exact: true }),
  field: (name: string) => page.getByRole('dialog').getByLabel(name, { exact: true }),
  row: (text: string | RegExp) => page.getByRole('row').filter({ hasText: text }),
  tab: (name: string) => page.getByRole('tab', { name, exact: true }),
  visit: (name: string) => visit(page, name),
});
