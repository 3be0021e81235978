/** The cells that hold one of a few words, in the languages of the headers. */
import { AVOIDABLE } from '../../../routing/metric.ts';
import { quote, readBoolean, readChoice, readList, Unreadable } from '../../text/spelling.ts';
import type { Field } from '../columns/fields.ts';
import { spellings, squash } from '../columns/patterns.ts';

const setOf = (words: string): Set<string> => new Set(spellings(words));

const CARS = setOf(
  'car passenger-car van pkw auto transporter voiture vl automobile autovettura furgone coche turismo furgoneta personenauto bestelwagen osobowy samochód-osobowy',
);
const TRUCKS =
  setOf(`truck trucks lorry hgv lgv artic articulated rigid semi semitrailer trailer tractor reefer flatbed tanker
  curtainsider tautliner dry-van lkw lastwagen lastzug sattelzug sattel sattelschlepper gliederzug hängerzug szm tonner camion
  poids-lourd pl porteur semi-remorque tracteur autocarro autotreno autoarticolato bilico motrice tir tráiler articulado rígido
  vrachtwagen vrachtauto trekker bakwagen oplegger ciężarówka ciężarowy ciągnik zestaw solówka`);

export const isProfile = (text: string): boolean => CARS.has(squash(text)) || TRUCKS.has(squash(text));

/** "LKW 7,5 t" is a truck, but "car parts" is no car. */
export function profileOf(text: string): 'car' | 'truck' | undefined {
  if (CARS.has(squash(text))) return 'car';
  return [text, ...text.split(/[^\p{L}\p{M}]+/u)].some((word) => TRUCKS.has(squash(word))) ? 'truck' : undefined;
}

const AVOIDED: Record<(typeof AVOIDABLE)[number], Set<string>> = {
  toll: setOf('tolls maut péage péages pedaggio pedaggi peaje peajes tol opłaty'),
  ferry: setOf('ferries fähre fähren bac traghetto traghetti transbordador veerboot veerpont prom promy'),
  motorway: setOf(
    'motorways autobahn autobahnen autoroute autoroutes autostrada autostrade autopista autopistas snelweg snelwegen autostrady',
  ),
};

const NOTHING = setOf('kein keine keins aucun aucune nessuno nessuna ninguno ninguna geen brak');
/** An ADR class or a UN number says that there are such goods. */
const DANGEROUS =
  /^(?:adr|gefahrgut|hazmat)$|^(?:adr)?(?:(?:class[e]?|klasse|kl|clase|klasa)?[1-9][1-6]?|\d{4}|un\d{4}.*)$/;

function readHazmat(text: string): boolean {
  return DANGEROUS.test(squash(text)) || (!NOTHING.has(squash(text)) && readBoolean(text));
}

export function readWord(field: Field, text: string): unknown {
  if (field === 'profile') return profileOf(text) ?? readChoice(text, ['car', 'truck']);
  if (field === 'hazmat') return readHazmat(text);
  if (field === 'avoid') {
    const items = NOTHING.has(squash(text)) ? [] : readList(text);
    return items.map(
      (item) => AVOIDABLE.find((kind) => AVOIDED[kind].has(squash(item))) ?? readChoice(item, AVOIDABLE),
    );
  }
  if (field !== 'drivers') return readBoolean(text);
  if (/^[12]([.,]0+)?$/.test(text)) return Number(text[0]);
  throw new Unreadable(`${quote(text)} is no number of drivers. Write 1 or 2`);
}
