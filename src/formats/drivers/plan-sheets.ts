/** A plan as one HTML file that needs no other, with a page to print for each driver. */
import type { PlanDocument } from '../../planning/describe/document.ts';
import type { Selection } from '../plan/plan-formats.ts';
import { featuresOf, noticesOf } from '../plan/selection.ts';
import { inPieces } from '../text/byte-writer.ts';
import { escapeMarkup } from '../text/markup.ts';
import { groupBy, Itineraries } from './itinerary.ts';
import { sheetHtml } from './sheet.ts';
import { SHEET_STYLE } from './style.ts';
import { traceSteps } from './trace.ts';

function* texts(document: PlanDocument, selection: Selection): Iterable<string> {
  const { summary } = document;
  const title = selection.vehicle === undefined ? "Drivers' sheets" : `Driver's sheet: ${selection.vehicle}`;
  yield '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n';
  yield '<meta name="viewport" content="width=device-width, initial-scale=1">\n';
  yield `<title>${escapeMarkup(title)}</title>\n<style>${SHEET_STYLE}</style>\n`;
  const itineraries = new Itineraries(document);
  const warnings = groupBy(summary.warnings, ({ vehicle }) => vehicle);
  for (const route of featuresOf(document, 'routes', selection)) {
    const steps = itineraries.stepsOf(route.properties);
    const trace = selection.geometry === 'none' ? null : traceSteps(steps);
    yield sheetHtml({ route, steps, trace, summary, warnings: warnings.get(route.properties.vehicle) ?? [] });
  }
  const missing = noticesOf(summary.unroutable, selection);
  if (missing.length > 0) {
    yield '<article>\n<header><h1>No route</h1></header>\n';
    for (const { vehicle, message } of missing)
      yield `<h2>${escapeMarkup(vehicle ?? '')}</h2><p>${escapeMarkup(message)}</p>\n`;
    yield '</article>\n';
  }
  yield '</html>\n';
}

export const planSheets = (document: PlanDocument, selection: Selection): Iterable<Uint8Array> =>
  inPieces(texts(document, selection));
