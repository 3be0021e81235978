import { expect, test } from 'vitest';
import { aliasesOf, closedTo, isParking, populationOf, signedRestArea } from '../../../src/osm/tags/place.ts';

const tags = (text: string) => new Map(text.split(' & ').map((tag) => tag.split('=') as [string, string]));

test.each([
  ['highway=rest_area', []],
  ['highway=services & access=customers', []],
  ['highway=rest_area & hgv=no', ['truck']],
  ['highway=rest_area & maxweight=3.5', ['truck']],
  ['highway=rest_area & maxheight=4.5', []],
  ['highway=rest_area & vehicle=private', ['car', 'truck']],
  ['highway=services & disused=yes', ['car', 'truck']],
  ['amenity=parking & hgv=yes & motorcar=no', ['car']],
  ['amenity=parking & hgv=designated & access=no', ['car']],
  ['amenity=parking & hgv=designated & access=private', ['car', 'truck']],
  ['amenity=parking & access=hgv', ['car']],
  ['amenity=parking & capacity:hgv=12', []],
  ['amenity=parking & capacity:hgv=0', undefined],
  ['amenity=parking', undefined],
  ['highway=service', undefined],
])('%s is closed to %j', (text, expected) => {
  expect(isParking(tags(text)) ? closedTo(tags(text)) : undefined).toEqual(expected);
});

test.each([
  ['name=Rastplatz Rosengarten', 'Rastplatz Rosengarten'],
  ['name=Rastatt-Nord', undefined],
  ['name=ehem. Rastplatz Dechenwald', undefined],
  ['name=Parkplatz Am Wald', 'Parkplatz Am Wald'],
  ['destination=Messe Parkplatz', undefined],
  ['name=Area di Servizio Magra Est', 'Area di Servizio Magra Est'],
  ['name=Asse dei servizi', undefined],
  ['name=Aire de Mougins', 'Aire de Mougins'],
  ['name=Aire-sur-la-Lys', undefined],
  ['name=Magor Services', 'Magor Services'],
  ['name=Rest Area Road', undefined],
  ['name=睢宁服务区', '睢宁服务区'],
  ['destination=Weigh Station;Rest Area', 'Rest Area'],
  ['destination=Ohe & destination:symbol=parking;toilets', 'Ohe'],
  ['destination:symbol=rest_area', null],
  ['destination=Brno;Plzeň & destination:symbol=rest_area', undefined],
  ['destination=Messe & destination:symbol=parking;stadium', undefined],
  ['destination=Salisbury & destination:symbol=fuel;food;lodging', undefined],
])('an exit with %s leads to %j', (text, expected) => {
  expect(signedRestArea(tags(text))).toBe(expected);
});

test('a town has its other names and its population', () => {
  const town = tags(
    'name=Bolzano - Bozen & name:it=Bolzano & name:pl=Bolzano & alt_name=Bulsan;Balsan & population=107.436',
  );
  expect([aliasesOf(town), populationOf(town)]).toEqual([['Bolzano', 'Bozen', 'Bulsan', 'Balsan'], 107_436]);
  expect(populationOf(tags('population=about 300'))).toBeUndefined();
});
