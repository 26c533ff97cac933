// Redraws the PNG icons from icon.svg: node --import ./build/typescript.js build/icons/render.ts
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { chromium } from '@playwright/test';
import { chromiumOptions } from '../../test/support/chromium.ts';

const ZOOMED = 'svg { scale: 1.2 }';
const SILHOUETTE = '#tile { display: none } #fish { filter: brightness(0) } svg { scale: 1.42 }';

const ICONS: [name: string, pixels: number, style: string][] = [
  ['icon.png', 1024, ''],
  ['tray.png', 32, ZOOMED],
  ['tray@2x.png', 64, ZOOMED],
  ['trayTemplate.png', 22, SILHOUETTE],
  ['trayTemplate@2x.png', 44, SILHOUETTE],
];

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const drawing = readFileSync(beside('icon.svg'), 'utf8');

const browser = await chromium.launch(chromiumOptions());
const page = await browser.newPage();
for (const [name, pixels, style] of ICONS) {
  await page.setViewportSize({ width: pixels, height: pixels });
  await page.setContent(`<style>body { margin: 0; overflow: hidden } ${style}</style>${drawing}`);
  await page.screenshot({ path: beside(name), omitBackground: true });
}
await browser.close();
