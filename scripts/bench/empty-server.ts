/** A process that shows what HTTP alone costs: Express reads a route's request, and answers with nothing. */
import type { AddressInfo } from 'node:net';
import express from 'express';

const server = express()
  .post('/v1/route', express.json(), (_request, response) => void response.json({}))
  .listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('disconnect', () => process.exit());
