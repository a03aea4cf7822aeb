import * as Plot from '@observablehq/plot';
import type { Backtest, CalibrationBin } from '../index.js';
import { counted } from '../support/errors.js';
import { BACKTEST_COLUMNS, backtestFindings, contestantsOf, describeSchedule } from './backtest.js';
import { axis, COLOURS, draw } from './canvas.js';
import { html, type Markup } from './html.js';
import { card, framed, points, table, warningsCard } from './page.js';

/** Where 95% of mean results would fall if the forecasts were right. Ties only narrow that. */
function reach({ forecast, count }: CalibrationBin, side: number): number {
  const bound = forecast + side * 1.96 * Math.sqrt((forecast * (1 - forecast)) / count);
  return Math.max(0, Math.min(1, bound));
}

function calibrationPlot(bins: CalibrationBin[]): Markup {
  const diagonal = [0.5, 1];
  return draw("The favourite's mean result against its forecast chance", {
    height: 360,
    marginLeft: 56,
    x: axis("The favourite's chance", { domain: diagonal, tickFormat: '.0%' }),
    y: axis('Its mean result', { tickFormat: '.0%' }),
    marks: [
      Plot.line(diagonal, { x: diagonal, y: diagonal, stroke: COLOURS.quiet, strokeWidth: 1 }),
      Plot.ruleX(bins, {
        x: 'forecast',
        y1: (bin: CalibrationBin) => reach(bin, -1),
        y2: (bin: CalibrationBin) => reach(bin, 1),
        stroke: COLOURS.quiet,
        strokeWidth: 3,
      }),
      Plot.dot(bins, {
        ...{ x: 'forecast', y: 'observed', fill: COLOURS.main, r: 4 },
        title: ({ count }: CalibrationBin) => counted(count, 'game'),
      }),
    ],
  });
}

export function renderBacktest(result: Backtest, title: string): string {
  const scores = html`${table(BACKTEST_COLUMNS, contestantsOf(result))}${points('findings', backtestFindings(result))}`;
  const note =
    'If the chances can be taken at their word, the dots are near the line, and nearly all within their bars.';
  const main = html`<div class="details">
      ${card('scores', 'How good are the forecasts?', 'No fit saw the games that it forecast.', scores)}
      ${card('calibration', 'Calibration', note, calibrationPlot(result.calibration))}
    </div>
    ${warningsCard(result)}`;
  return framed(title, describeSchedule(result), main);
}
