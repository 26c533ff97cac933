import type { Page } from '@playwright/test';

/** Short ways to what a user sees. A `field` is one of the open dialog. */
export const controls = (page: Page) => ({
  button: (name: string) => page.getByRole('button', { name, exact: true }),
  field: (name: string) => page.getByRole('dialog').getByLabel(name, { exact: true }),
  row: (text: string | RegExp) => page.getByRole('row').filter({ hasText: text }),
  visit: (name: string) => page.getByRole('navigation').getByRole('link', { name }).click(),
});
