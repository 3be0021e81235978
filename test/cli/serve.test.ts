import { Command } from 'commander';
import { afterEach, expect, test, vi } from 'vitest';
import { addAddressFlags } from '../../src/cli/commands/serve.ts';

afterEach(() => vi.unstubAllEnvs());

test.each([
  [undefined, [], 3000],
  ['', [], 3000],
  ['8080', [], 8080],
  ['8080', ['--port', '0'], 0],
])('PORT=%j with the flags %j is port %d', (setting, args, port) => {
  vi.stubEnv('PORT', setting);
  expect(addAddressFlags(new Command().exitOverride()).parse(args, { from: 'user' }).opts().port).toBe(port);
});
