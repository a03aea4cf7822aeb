// Remakes docs/report.png from the simulated example. Build the package first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../test/browser/chromium.js';
import { EXAMPLE, projectPath } from '../test/cli/harness.js';

const WIDTH = 1160;
const SCALE = 0.72;

const folder = mkdtempSync(join(tmpdir(), 'care-rank-'));
const report = join(folder, 'report.html');
const flags = ['--title', 'Simulated example', '--report', report];
execFileSync(process.execPath, [projectPath('dist/cli/main.js'), ...EXAMPLE, ...flags]);

const browser = await launchChromium();
const page = await browser.newPage({
  viewport: { width: WIDTH, height: 800 },
  deviceScaleFactor: SCALE,
});
await page.goto(pathToFileURL(report).href);
const { y, height } = (await page.locator('.columns').boundingBox())!;
const clip = { x: 0, y: 0, width: WIDTH, height: y + height - 2 };
await page.screenshot({ path: projectPath('docs/report.png'), fullPage: true, clip });
await browser.close();
rmSync(folder, { recursive: true });
