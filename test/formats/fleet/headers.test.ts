import { describe, expect, test } from 'vitest';
import { fieldName } from '../../../src/formats/fleet/columns/fields.ts';
import { choicesOf, Mapping } from '../../../src/formats/fleet/columns/mapping.ts';
import { ENDS, read, refusal, table, vehiclesOf } from './read.ts';

describe('languages', () => {
  test.each([
    [
      'Licence plate;Vehicle type;Pickup lat;Pickup lon;Delivery lat;Delivery lon;Date;Pickup time;Deliver by;Gross weight (kg);Height (m);Dangerous goods;Driven today (h)',
      'Artic',
      'yes',
    ],
    [
      'Kennzeichen;Fahrzeugart;Start Breite;Start Laenge;Breitengrad Ziel;Längengrad Ziel;Datum;Abfahrtszeit;Ankunft spätestens;Gesamtgewicht in kg;Höhe [m];Gefahrgut;Lenkzeit heute (Std.)',
      'Sattelzug',
      'ja',
    ],
    [
      `Immatriculation;Type de véhicule;Latitude de départ;Longitude de départ;Latitude d'arrivée;Longitude d'arrivée;Date;Heure de départ;Arrivée au plus tard;Poids total (kg);Hauteur (m);Matières dangereuses;Temps de conduite aujourd'hui (h)`,
      'Poids lourd',
      'oui',
    ],
    [
      'Targa;Tipo di veicolo;Latitudine partenza;Longitudine partenza;Latitudine destinazione;Longitudine destinazione;Data;Ora di partenza;Consegna entro;Peso lordo (kg);Altezza (m);Merci pericolose;Guida oggi (ore)',
      'Bilico',
      'sì',
    ],
    [
      'Matrícula;Tipo de vehículo;Latitud origen;Longitud origen;Latitud destino;Longitud destino;Fecha;Hora de salida;Hora de llegada;Peso bruto (kg);Altura (m);Mercancías peligrosas;Conducción hoy (horas)',
      'Camión',
      'sí',
    ],
    [
      'Kenteken;Voertuigtype;Breedtegraad vertrek;Lengtegraad vertrek;Breedtegraad bestemming;Lengtegraad bestemming;Datum;Vertrektijd;Uiterste aankomst;Totaalgewicht (kg);Hoogte (m);Gevaarlijke stoffen;Rijtijd vandaag (uur)',
      'Vrachtwagen',
      'ja',
    ],
    [
      'Nr rejestracyjny;Typ pojazdu;Szerokość startu;Długość startu;Szerokość celu;Długość celu;Data;Godzina wyjazdu;Termin dostawy;Masa całkowita (kg);Wysokość (m);Towary niebezpieczne;Czas jazdy dzisiaj (godz.)',
      'Ciężarówka',
      'tak',
    ],
  ])('%s', (header, type, yes) => {
    expect(read(`${header}\nAB 1;${type};45,5;9,1;45,4;11;01.03.2027;06:00;14:30;38.500;3,8;${yes};2`).first).toEqual({
      ...ENDS,
      id: 'AB 1',
      profile: 'truck',
      depart_earliest: '2027-03-01T06:00:00',
      arrive_by: '2027-03-01T14:30:00',
      weight_t: 38.5,
      height_m: 3.8,
      hazmat: true,
      driven_today_s: 7200,
      driven_since_break_s: 7200,
      properties: { [header.split(';')[1]]: type },
    });
  });

  test.each([
    'From;To',
    'Von;Nach',
    'Beladeort;Entladestelle',
    'Départ;Arrivée',
    'Lieu de chargement;Ville de livraison',
    'Da;A',
    'Lieu chargement;Lieu déchargement',
    'Luogo carico;Luogo scarico',
    'Lugar carga;Lugar descarga',
    'Org_location;Des_location',
    'Partenza;Arrivo',
    'Origen;Destino',
    'Van;Naar',
    'Laadplaats;Losplaats',
    'Skąd;Dokąd',
    'Miejsce załadunku;Miejsce rozładunku',
  ])('%s are places', (header) => {
    expect(vehiclesOf(`${header}\nMilano;Verona`)).toEqual([{ from: 'Milano', to: 'Verona' }]);
  });

  test('a header that may be a place or a time is told by its cells', () => {
    const [vehicle] = vehiclesOf('Partenza;Arrivo;Start;Delivery\nMilano;Verona;2027-03-01 06:00;12:00');
    expect(vehicle).toEqual({
      from: 'Milano',
      to: 'Verona',
      depart_earliest: '2027-03-01T06:00',
      arrive_by: '2027-03-01T12:00:00',
    });
  });
});

describe('places', () => {
  test.each([
    ['From', '45.5, 9.1'],
    ['From', '45,5 9,1'],
    ['From', '(45.5,9.1)'],
    ['From', '45°30\'0"N 9°06\'00.0"E'],
    ['From', 'E 9.1 N 45.5'],
    ['From', 'POINT (9.1 45.5)'],
    ['From', '[9.1, 45.5]'],
    ['From', 'https://maps.example/place/Depot/@45.6,9.3,15z/data=!3d45.5!4d9.1'],
    ['From (lon, lat)', '9.1, 45.5'],
    ['Origin lat/long', '45.5/9.1'],
  ])('%s: %s', (header, cell) => {
    expect(read(`${header}\tto_lon\tto_lat\n${cell}\t11\t45.4`).first).toEqual(ENDS);
  });

  test('the order in a cell is assumed aloud, unless a number shows it', () => {
    expect(read('From;To\n45.5, 9.1;45.4, 11').codes).toContain('assumed_order');
    const { first, codes } = read('From;To\n-122.6, 45.5;47.6, -122.3');
    expect([first, codes]).toEqual([{ from: [-122.6, 45.5], to: [-122.3, 47.6] }, []]);
  });

  test('a bare Lat and Lon are of the end before them', () => {
    expect(read('From,Lat,Lon,To,Lat,Lon\nMilano,45.5,9.1,Verona,45.4,11').first).toEqual({
      ...ENDS,
      properties: { From: 'Milano', To: 'Verona' },
    });
  });

  test('so are Breite and Länge, but a single pair is of neither end', () => {
    expect(read('Von;Breite;Länge;Nach;Breite;Länge\nA;45,5;9,1;B;45,4;11').first).toMatchObject(ENDS);
    expect(vehiclesOf('From,To,Lat,Lon\nMilano,Verona,45,9')).toMatchObject([{ from: 'Milano', to: 'Verona' }]);
  });

  test('a name serves the rows that have no coordinates', () => {
    const vehicles = vehiclesOf('From,from_lon,from_lat,To\nMilano,9.1,45.5,Verona\nParma,,,Verona');
    expect(vehicles.map(({ from }) => from)).toEqual([ENDS.from, 'Parma']);
  });

  test('a town goes with its postcode, state and country, and before its street', () => {
    const [vehicle] = vehiclesOf(
      'Origin address,Origin city,Origin state,Ziel PLZ,Zielort,Zielland\n1 Main St,Charlotte,NC,01067,Dresden,DE',
    );
    expect(vehicle).toEqual({
      from: 'Charlotte, NC',
      to: '01067 Dresden, DE',
      properties: { 'Origin address': '1 Main St' },
    });
  });
});

describe('layouts', () => {
  test('an empty column does not hide its rival', () => {
    expect(read(table('Gross weight (t);Weight (kg)', ';7500')).first.weight_t).toBe(7.5);
  });

  test('a header in two rows, with units in the second', () => {
    const text =
      'Tourenplan\nLKW;Start;;Ziel;;Gewicht;Kunde\n;Breite;Länge;Breite;Länge;kg;\nA;45,5;9,1;45,4;11;900;Meier';
    expect(read(text).first).toEqual({
      ...ENDS,
      id: 'A',
      profile: 'truck',
      weight_t: 0.9,
      properties: { Kunde: 'Meier' },
    });
  });

  test('a title that says From and To is no header', () => {
    expect(read(`From;1 March;To;5 March\n${table('id', 'a')}`).first).toEqual({ ...ENDS, id: 'a' });
  });

  test('a row of units, and a total that sums the coordinates too, are no trucks', () => {
    const text = 'id,from_lon,from_lat,to_lon,to_lat,Weight (t)\n,-,-,-,-,t\na,1,2,3,4,3\nb,2,2,3,4,3\nTotal,3,4,6,8,6';
    expect(read(text).vehicles.map(({ id }) => id)).toEqual(['a', 'b']);
  });

  test('totals and notes are passed over aloud, but a truck called Total is planned', () => {
    const { vehicles, said } = read(
      `id;Kunde;From;To;Weight (t)\nMontag\nTotal;Total;45.5, 9.1;45.4, 11;3\nSumme:;;;;3\n;;;;3\nStand: 1.3.`,
    );
    expect(vehicles.map(({ id }) => id)).toEqual(['Total']);
    expect(said('ignored_rows')).toMatch(/row 2 \("Montag"\), 4 .*, 5 .*, 6 /);
  });
});

describe("the user's own columns", () => {
  test('keep their text, under a name each', () => {
    const { first } = read(table('Order;Note;Note;;__proto__;Empty', '0012;=1+1;<b>;x;y;'));
    expect(JSON.stringify(first.properties)).toBe(
      '{"Order":"0012","Note":"=1+1","Note (2)":"<b>","column 8":"x","__proto__":"y"}',
    );
  });

  test.each([
    ['Driver', '1'],
    ['Drivers', 'Ann, Bob'],
    ['Stops', '3'],
    ['Stop', 'yes'],
    ['Type', 'car parts'],
    ['Date', '03/04/2027'],
    ['Delivery', '4711'],
    ['Delivery time', '2 days'],
    ['Zone', 'North'],
    ['On duty', 'yes'],
    ['Länge (km)', '180'],
    ['Service', '30'],
    ['Today', 'x'],
    ['Unit', 'pallets'],
    ['Adr', '1010 Wien'],
    ['Time', '4:30'],
    ['Delivery time', '2'],
    ['Day', '3'],
  ])('%s: %s is one, though its name is like ours', (header, cell) => {
    expect(read(table(header, cell)).first).toEqual({ ...ENDS, properties: { [header]: cell } });
  });
});

describe('a mapping', () => {
  const text =
    'Woche 9\nWagen;Lager;Kunde;Zugmasse [kg];Height\nA;45.5, 9.1;11, 45.4;900;12\nB;45.5, 9.1;11, 45.4;900;7';

  test('is asked for with the first rows', () => {
    const { faults, details } = refusal(text);
    expect(faults).toMatchObject([{ setting: 'columns' }]);
    expect(details.table).toMatchObject({
      headers: ['Wagen', 'Lager', 'Kunde', 'Zugmasse [kg]', 'Height'],
      fields: [null, null, null, null, 'height_m'],
      rows: [['A', '45.5, 9.1', '11, 45.4', '900', '12'], expect.anything()],
    });
  });

  test.each([
    '{"Wagen":"id","Lager":"from","Kunde":"to_lon_lat","Zugmasse [kg]":"weight_t","Height":"own"}',
    'wagen=id, LAGER=from;#3=to_lon_lat,Zugmasse [kg]=weight_t,Height=own',
  ])('%s', (columns) => {
    const { first, table } = read(text, { columns });
    expect(first).toEqual({ ...ENDS, id: 'A', weight_t: 0.9, properties: { Height: '12' } });
    expect(table.fields).toEqual(['id', 'from', 'to_lon_lat', 'weight_t', null]);
  });

  test('loses no row of a table that has no header', () => {
    const rows = 'a;9,1;45,5;11;45,4\nb;9,1;45,5;11;45,4';
    expect(refusal(rows).details.table.headers).toEqual(['#1', '#2', '#3', '#4', '#5']);
    const { vehicles } = read(rows, { columns: '#1=id,#2=from_lon,#3=from_lat,#4=to_lon,#5=to_lat' });
    expect(vehicles).toEqual([
      { ...ENDS, id: 'a' },
      { ...ENDS, id: 'b' },
    ]);
  });

  test('settles a clash and a slip, and says what it did not find', () => {
    const { first, said } = read(table('hieght_m;Weight;Gewicht', '3;1;2'), {
      columns: 'hieght_m=own,Gewicht=weight_kg,Lager=from,Gewicht=weight_t',
    });
    expect(first).toMatchObject({ weight_t: 2, properties: { hieght_m: '3', Weight: '1' } });
    expect(said('unused_mapping')).toContain('"Lager"');
  });

  test.each([
    ['Lager=form_lon', 'Write from_lon'],
    ['Lager', 'is no mapping'],
    ['{"Lager":', 'not valid JSON'],
  ])('%s is refused', (columns, message) => {
    expect(refusal(text, { columns }).message).toContain(message);
  });

  test('takes every choice that is offered, as that field alone', () => {
    for (const choice of choicesOf(11)) {
      const meant = new Mapping(`x=${choice}`).meanings('x', 0).map(({ field, stop }) => fieldName(field, stop));
      expect(meant).toEqual([choice.replace('_lon_lat', '')]);
    }
  });
});
