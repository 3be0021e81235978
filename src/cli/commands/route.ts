import { type Command, Option } from 'commander';
import { checkVehicle } from '../../formats/plan/plan-formats.ts';
import { useDatabase } from '../database.ts';
import { readNumbers } from '../numbers.ts';
import { addOutputFlags, type OutputFlags, planOutput } from '../plan-output.ts';

interface RouteFlags extends OutputFlags {
  map?: string;
  profile?: string;
}

type Where = number[] | string;

/** What has no letter, but for an exponent's, is meant as a position. */
const readWhere = (text: string): Where =>
  /(?!(?<=\d)e[-+]?\d)\p{L}/iu.test(text)
    ? text
    : readNumbers(text, 2, "Give a position as lon,lat with no space, such as 9.19,45.46, or a place's name.");

async function route(from: Where, to: Where, { map, profile, ...flags }: RouteFlags): Promise<void> {
  const { wanted, write } = await planOutput(flags);
  const { parseRequest, routeRequestSchema } = await import('../../planning/problem/request.ts');
  const request = parseRequest(routeRequestSchema, { map, from, to, vehicle: profile && { profile } });
  checkVehicle(wanted, [{}]);
  const document = await useDatabase(async (db) => {
    const { Planner } = await import('../../service/plans/planner.ts');
    return new Planner(db).route(request, { layers: wanted.layers });
  });
  await write(document);
}

export function addRouteCommand(program: Command): void {
  const command = program
    .command('route')
    .description("find one vehicle's route")
    .argument('<from>', "lon,lat, or a place's name", readWhere)
    .argument('<to>', "lon,lat, or a place's name", readWhere)
    .option('--map <name>', 'the map to use (default: the smallest that covers both points)')
    .addOption(new Option('--profile <profile>', '(default: car)').choices(['car', 'truck']));
  addOutputFlags(command).action(route);
  // With a space before it, a western longitude no longer looks like a flag.
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => parseOptions(args.map((arg) => (/^-[\d.]+,/.test(arg) ? ` ${arg}` : arg)));
}
