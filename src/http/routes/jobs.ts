/** Plans that are made in the background. */
import type { Response } from 'express';
import { Gauge, type Registry } from 'prom-client';
import { z } from 'zod';
import { PlatoonError } from '../../errors.ts';
import { SETTING_PARAMS } from '../../formats/request/read-request.ts';
import { cancelJob, JOB_STATUSES, type Job, readJob } from '../../store/jobs/jobs.ts';
import { readWanted, settingsIn, WANTED_PARAMS } from '../answers/plan-answers.ts';
import { describeProblem, problemSchema } from '../answers/problems.ts';
import { sendCompressible } from '../answers/send.ts';
import { type Context, clientGone, type Endpoint } from '../endpoint.ts';
import { FLEET_BODY, readUpload } from './plans.ts';

const PATH = '/v1/jobs';

const jobSchema = z
  .object({
    id: z.string(),
    status: z.enum(JOB_STATUSES),
    progress: z.number().describe('From 0 to 1, by time'),
    stage: z.string().nullable().describe('What a running job is doing, for people'),
    plan: z.string().nullable().describe("The saved plan's id, once it is done"),
    problem: problemSchema.nullable().describe('Why it failed'),
    map: z.string(),
    vehicles: z.int(),
    created_at: z.string(),
  })
  .meta({ id: 'Job' });

const answer = (description: string): Endpoint['responses'][number] => ({
  description,
  content: { 'application/json': jobSchema },
});

function sendJob(response: Response, job: Job): Promise<void> {
  const problem =
    job.problem && describeProblem(new PlatoonError(job.problem.code, job.problem.message, job.problem.faults));
  response.setHeader('Cache-Control', 'no-store');
  return sendCompressible(response, 'application/json', Buffer.from(JSON.stringify({ ...job, problem })));
}

export function jobEndpoints({ service, runner, bodies, settings }: Context, registry: Registry): Endpoint[] {
  new Gauge({
    name: 'platoon_jobs',
    help: 'Jobs that are queued or running, on all workers',
    labelNames: ['map', 'status'],
    registers: [registry],
    collect() {
      this.reset();
      for (const { count, ...labels } of runner.counts) this.set(labels, count);
    },
  });
  const tag = 'Jobs';
  return [
    {
      id: 'postJob',
      method: 'post',
      path: PATH,
      tag,
      summary: 'Queue a plan, which is saved when it is done',
      query: [...WANTED_PARAMS, ...SETTING_PARAMS],
      checksQuery: true,
      body: FLEET_BODY,
      responses: { 202: answer('The job. `Location` has its path') },
      async handle(request, response, query) {
        // The plan is saved whole, so the form that is asked for is only checked.
        readWanted(query);
        const upload = await readUpload(bodies, request, response, settingsIn(query));
        const job = await service.postJob(
          upload,
          settings.PLATOON_MAX_JOBS,
          clientGone(response),
          response.locals.carrier,
        );
        runner.hint();
        await sendJob(response.status(202).location(`${PATH}/${job.id}`), job);
      },
    },
    {
      id: 'getJob',
      method: 'get',
      path: `${PATH}/:id`,
      tag,
      summary: "A job's progress, and then its plan's id or its problem",
      responses: { 200: answer('The job') },
      handle: async ({ params }, response) =>
        sendJob(response, await readJob(service.db, params.id, response.locals.carrier)),
    },
    {
      id: 'cancelJob',
      method: 'delete',
      path: `${PATH}/:id`,
      tag,
      summary: 'Cancel a job. One that has ended stays as it is',
      responses: { 200: answer('The job as it now stands') },
      handle: async ({ params }, response) =>
        sendJob(response, await cancelJob(service.db, params.id, response.locals.carrier)),
    },
  ];
}
