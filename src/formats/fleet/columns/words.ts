/** The words of which headers are made, in English, German, French, Italian, Spanish, Dutch and Polish. */
import { adjacent, any, either, type Pattern } from './patterns.ts';

export const LON = any(`lon longitude lng long länge längengrad longitudine longitud lengtegraad lengte długość
  długość-geograficzna długość-geogr`);
export const LAT = any(`lat latitude breite breitengrad latitudine latitud breedtegraad breedte szerokość
  szerokość-geograficzna szerokość-geogr`);
export const POSITION = any(`coordinates coords coordinate position gps geo point wkt koordinaten coordonnées posizione
  coordenadas posición coördinaten współrzędne`);
export const TOWN = any(
  'city town ort stadt ville città località comune ciudad localidad población plaats stad miasto miejscowość',
);
export const SITE = any('place location loc site depot stelle standort platz lieu luogo lugar locatie miejsce');
export const POSTCODE = any(
  'postcode postal-code zip zip-code plz postleitzahl code-postal cp cap código-postal kod kod-pocztowy',
);
export const REGION = any('state province region county bundesland département provincia prov provincie województwo');
export const COUNTRY = any('country country-code land pays paese nazione país kraj');
export const ADDRESS = any('address adresse anschrift indirizzo dirección adres');

const PLANNED = any('planned scheduled requested trip geplante plan soll prévu prévue prevista geplande planowany');
const planned = (event: Pattern): Pattern => either(event, adjacent(PLANNED, event));

/** These name a time before they name a place. */
export const DEPART = planned(
  any('departure depart dep etd leave abfahrt abfahrts départ partenza salida vertrek wyjazd wyjazdu odjazd odjazdu'),
);
export const ARRIVE = planned(
  any('arrival arrive ankunft ankunfts arrivée arrivo llegada aankomst przyjazd przyjazdu'),
);

/** These name a place or a time, as their cells show. */
export const PICK_UP = planned(
  any(`start pickup pu collection loading ship abholung abhol beladung belade lade beginn chargement enlèvement ritiro
    carico recogida carga inicio laden laad ophalen ophaal załadunek załadunku startu`),
);
export const DELIVER = planned(
  any(`end delivery del dropoff drop unloading lieferung liefer anlieferung anliefer zustellung entladung entlade ablade
    ende livraison consegna scarico entrega descarga lossen los levering lever aflever eind rozładunek rozładunku
    dostawa dostawy`),
);

const ORIGIN = any(`from origin orig org source src ship-from von abgang abgangs herkunft herkunfts origine provenance
  origen desde van herkomst oorsprong skąd początek`);
const DESTINATION = any(`to destination dest des target dst ship-to nach ziel bestimmungs empfangs vers destinazione
  destino hasta hacia naar bestemming dokąd cel celu docelowe docelowa koniec`);
export const FROM = either(ORIGIN, DEPART, PICK_UP);
export const TO = either(DESTINATION, ARRIVE, DELIVER);

/** With the words that are too short to be told inside a longer header. */
export const FROM_ALONE = either(ORIGIN, any('o de da z od'));
export const TO_ALONE = either(DESTINATION, any('d à do'));

export const STOP =
  any(`stop via waypoint intermediate-stop stopover stopp halt zwischenstopp zwischenhalt zwischenziel über
  arrêt étape escale tappa sosta fermata parada escala tussenstop przystanek postój przez`);

export const DATE = any('date day datum tag jour data giorno fecha día dag dzień');
export const TIME =
  any(`time datetime date-and-time date-time zeit uhrzeit zeitpunkt termin heure horaire ora orario hora
  horario tijd tijdstip godzina godz czas appointment appt`);
export const WINDOW =
  any(`window time-window slot fenster zeitfenster créneau plage plage-horaire fenêtre finestra fascia
  fascia-oraria ventana franja franja-horaria venster tijdvenster okno okno-czasowe`);
export const EARLIEST = any(`earliest from after not-before open opens window-start früheste frühester frühestens ab von
  au-plus-tôt dès à-partir-de dalle non-prima-di al-più-presto minima desde más-temprana mínima vroegste vanaf van od
  najwcześniejszy najwcześniejsza najwcześniej`);
export const LATEST = any(`latest by to until before close closes window-end deadline späteste spätester spätestens bis
  au-plus-tard avant limite jusqu-à entro alle al-più-tardi massima hasta más-tardía máxima uiterste uiterlijk laatste tot do
  najpóźniejszy najpóźniejsza najpóźniej`);
export const SERVICE =
  any(`service service-time service-duration dwell dwell-time unloading-time stop-duration standzeit
  servicezeit entladezeit entladedauer aufenthalt aufenthaltsdauer temps-de-service temps-de-déchargement tempo-di-servizio
  tempo-di-scarico tiempo-de-servicio tiempo-de-descarga servicetijd losduur czas-obsługi czas-postoju`);
export const DURATION = any('duration dauer durée durata duración duur czas-trwania');
export const MINUTES = any('min minutes minuten minuti minutos minuty');
export const ZONE = any(`time-zone tz zeitzone fuseau-horaire fuseau fuso-orario zona-horaria huso-horario tijdzone
  strefa-czasowa`);

export const NUMBER = any('id no nr number num nummer numéro numero n code');
export const TRUCK = any(`truck lorry hgv tractor lkw zugmaschine camion poids-lourd tracteur autocarro motrice trattore
  tractora vrachtwagen trekker ciężarówka ciężarówki ciągnik`);
export const VEHICLE = any('vehicle fahrzeug kfz véhicule veicolo mezzo automezzo vehículo voertuig pojazd pojazdu');
export const PLATE =
  any(`plate licence-plate license-plate number-plate registration reg kennzeichen amtliches-kennzeichen
  immatriculation immat plaque targa matrícula placa kenteken rejestracja rejestracyjny rej`);
export const TRIP = any('trip tour fahrt tournée trajet viaggio viaje rit kurs kursu');
export const TYPE = any(
  'type class category profile typ art klasse profil catégorie tipo categoria profilo perfil soort profiel rodzaj',
);

export const MOST = any(
  'max maximum top maximal maximale höchst massima massimo máxima máximo maksymalna maksymalny maks',
);
export const LEAST = any('min minimum minimal minimale mindest minima minimo minimalna');
export const MEAN = any('average avg mean durchschnitts durchschnittliche moyenne media gemiddelde średnia');
export const SPEED = any('speed geschwindigkeit tempo vitesse velocità velocidad snelheid prędkość');
export const GROSS = any(
  'gross total gesamt brutto brut totale lordo complessivo complessiva bruto totaal całkowita całkowity',
);
export const WEIGHT = any('weight wt mass gewicht gew masse poids peso massa masa waga ciężar');
export const AXLE = any('axle achs essieu par-essieu asse per-asse eje por-eje as oś osi na-oś');

export const DRIVING =
  any(`driving driving-time drive-time driving-hours driven hours-driven time-driven lenkzeit gelenkt
  fahrzeit gefahren conduite temps-de-conduite guida tempo-di-guida ore-di-guida conducción tiempo-de-conducción
  horas-de-conducción rijtijd gereden czas-jazdy jazda`);
export const HOURS_DRIVEN = any(`driven hours-driven hours-already-driven gefahrene-stunden heures-conduites
  heures-déjà-conduites ore-guidate ore-già-guidate horas-conducidas horas-ya-conducidas gereden-uren`);
export const SINCE_BREAK = any(`since-break since-last-break since-the-last-break seit-pause seit-letzter-pause
  seit-der-letzten-pause depuis-pause depuis-la-pause depuis-la-dernière-pause dalla-pausa dall-ultima-pausa desde-pausa
  desde-la-pausa desde-la-última-pausa sinds-pauze sinds-laatste-pauze od-przerwy od-ostatniej-przerwy`);
export const TODAY = any('today heute aujourd-hui oggi hoy vandaag dziś dzisiaj');
export const THIS_WEEK =
  any(`week this-week woche diese-woche wochen semaine cette-semaine settimana questa-settimana semana
  esta-semana deze-week tydzień w-tym-tygodniu`);
export const ALREADY = any('already so-far bereits bisher bisherige schon déjà già ya al już');

/** X and Y go only with these, or "Day" would be the Italian "da" and a latitude. */
export const FROM_XY = any('from origin orig o start source src departure pickup von');
export const TO_XY = any('to destination dest d end target dst arrival dropoff delivery ziel nach');

/** By itself, beside a date. */
export const CLOCK = any('time uhrzeit zeit heure ora orario hora tijd godzina');
