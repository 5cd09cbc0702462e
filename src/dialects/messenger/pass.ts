import type { Fact, PassBlock } from '../../model/blocks.js';
import type { Label, Term } from '../../model/terms.js';
import type { Field } from '../field.js';
import { dateOf, fact, required, textBlocks, type Content } from '../parts.js';

function readAirport(airport: Field): PassBlock['from'] | undefined {
  const code = required(airport.get('airport_code'), 'this boarding pass');
  return code ? { code, city: airport.get('city').text() } : undefined;
}

function readCode(pass: Field): PassBlock['code'] {
  const text = pass.get('qr_code').text();
  if (text) return { text };
  const image = pass.get('barcode_image_url').url('media');
  return image ? { image } : undefined;
}

const cabins = new Map<string, Term>([
  ['economy', 'economyClass'],
  ['business', 'businessClass'],
  ['first class', 'firstClass'],
]);

/** A class that Messenger does not name is shown as written. */
function readCabin(field: Field): Label | undefined {
  const written = field.text()?.trim().replaceAll('_', ' ');
  const term = cabins.get(written?.toLowerCase() ?? '');
  return term ? { term } : written?.replace(/^./, (first) => first.toUpperCase());
}

function readFacts(pass: Field, flight: Field): Fact[] {
  const own = ['header_text_field', 'auxiliary_fields', 'secondary_fields']
    .flatMap((key) => pass.get(key).items())
    .flatMap((field) => fact(field.get('label').text(), field.get('value').text()));
  // Airlines repeat the seat, gate and times in fields of their own, which then stand alone.
  const known = (term: Term, value: Fact['value'] | undefined): Fact[] =>
    own.some(({ label }) => typeof label === 'string' && label.toLowerCase() === term)
      ? []
      : fact({ term }, value);
  const departure = flight.get('departure_airport');
  const schedule = flight.get('flight_schedule');
  return [
    ...known('passenger', pass.get('passenger_name').text()),
    ...known('flight', flight.get('flight_number').text()),
    ...known('boarding', dateOf(schedule.get('boarding_time'))),
    ...known('departure', dateOf(schedule.get('departure_time'))),
    ...known('arrival', dateOf(schedule.get('arrival_time'))),
    ...known('terminal', departure.get('terminal').text()),
    ...known('gate', departure.get('gate').text()),
    ...known('seat', pass.get('seat').text()),
    ...known('cabin', readCabin(pass.get('travel_class'))),
    ...known('bookingCode', pass.get('pnr_number').text()),
    ...own,
  ];
}

function readPass(pass: Field): PassBlock[] {
  const flight = pass.get('flight_info').object();
  const from = readAirport(flight.get('departure_airport'));
  const to = readAirport(flight.get('arrival_airport'));
  if (!from || !to) return [];
  const logo = pass.get('logo_image_url').url('media');
  return [{ kind: 'pass', logo, from, to, facts: readFacts(pass, flight), code: readCode(pass) }];
}

export function readBoardingPasses(template: Field): Content {
  const intro = textBlocks(template.get('intro_message').text());
  return { blocks: [...intro, ...template.get('boarding_pass').items().flatMap(readPass)] };
}
