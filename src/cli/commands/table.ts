import type { Register } from '../invocation.js';
import { registerDeploy } from './deploy.js';
import { registerPrintEffectivePom } from './print-effective-pom.js';
import { registerSchema } from './schema.js';
import { registerTasks } from './tasks.js';

/** Every command, in the order of the help. Each loads what is heavy only when it runs. */
export const COMMANDS: Register[] = [registerDeploy, registerTasks, registerPrintEffectivePom, registerSchema];
