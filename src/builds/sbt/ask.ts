import type { Context } from '../../core/context.js';
import { refusal } from '../../core/diagnostics.js';
import type { Answer } from '../answer.js';
import type { Question } from '../question.js';
export async function askSbt(question: Question, _scratch: string, _context: Context): Promise<Answer> {
  throw refusal({ code: 'build-missing', message: 'deployer cannot ask Sbt yet.', place: { file: question.root } });
}
