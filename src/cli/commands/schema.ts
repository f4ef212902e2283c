import { ROOT_SCHEMA } from '../../config/document/schema.js';
import type { Register } from '../invocation.js';

export const registerSchema: Register = (program, invocation) => {
  program
    .command('schema')
    .description('print the JSON schema of pom.yaml, for editors')
    .action(() => invocation.output.json(ROOT_SCHEMA));
};
