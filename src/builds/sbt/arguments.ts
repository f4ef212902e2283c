import { refuseIfAny } from '../../core/diagnostics.js';

// Any sbt command can be an alias that publishes, so only commands that are known to be harmless are allowed.

const TAKES_VALUE = /^--?(mem|jvm-debug|java-home|ivy|sbt-(jar|cache|version|boot|dir))$/;
const OPTION = /^(-[DJ].*|--?(?!.*client)[a-z][\w-]*(=.*)?)$/s;
const HARMLESS_COMMAND = /^(set\s.*|project\s+\S+|\+?\s*([\w-]+\s*\/\s*)*(clean|update|compile|test))$/s;
const STRING_LITERAL = /""".*?"""|"(\\.|[^"\\])*"/gs;

function isHarmless(argument: string): boolean {
  // sbt's script passes an option that it does not know on as a command.
  if (/^-[^DJ]/.test(argument) && /publish|release|;/i.test(argument.replace(/=[^;]*$/, ''))) return false;
  const isSingle = !argument.replace(STRING_LITERAL, '').includes(';');
  return OPTION.test(argument) || (isSingle && HARMLESS_COMMAND.test(argument.trim()));
}

export function checkArguments(args: readonly string[], root: string): void {
  const refused = args.filter((argument, index) => !isHarmless(argument) && !TAKES_VALUE.test(args[index - 1] ?? ''));
  refuseIfAny(
    refused.map((argument) => ({
      code: 'value-invalid',
      message: `"build.arguments" has "${argument}", with which sbt could publish or build something else than deployer asks for.`,
      place: { file: root },
      fix: argument.startsWith('++')
        ? 'To choose Scala versions, give \'set every crossScalaVersions := Seq("…")\'.'
        : 'Take it out. Options such as -Dname=value are allowed, and the commands set, project, clean, update, compile and test, one in each entry.',
    })),
  );
}
