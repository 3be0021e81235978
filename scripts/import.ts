/** `platoon import`, from a checkout that has not been built: `npx tsx scripts/import.ts <file|url>...` */
process.argv.splice(2, 0, 'import');
await import('../src/cli/main.ts');
