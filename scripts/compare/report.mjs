const SHOWN_LINES = 20;
const SHOWN_WIDTH = 200;

const DIFFERENCES = {
  unstopped: "The build's own publishing fails, but deployer goes on",
  stopped: "deployer fails, but the build's own publishing succeeds",
  release: "Another release (- the project's, + deployer's)",
  address: "Goes elsewhere (- the build's, + deployer's)",
  uneven: "Not the same in all of deployer's repositories",
  missing: 'Only the build publishes',
  extra: 'Only deployer publishes',
  differs: "Differs (- the build's, + deployer's)",
  checksum: 'Checksums',
  metadata: "Metadata (- the build's, + deployer's)",
};
const NOTES = {
  failure: 'Both sides fail, so see whether the reason is the same',
  route: 'Goes to',
  addition: 'Added by deployer',
  varies: 'Varies between runs of the build itself',
  unjudged: 'Varies as a whole between runs of the build itself, so it was not compared',
  follows: 'Equal but for the digests of files that are listed above',
};

const fileOf = ({ name }) => name.split('!/')[0];
const count = (number, noun) => `${number} ${noun}${number === 1 ? '' : 's'}`;

function linesOf(finding) {
  const entry = finding.name.slice(fileOf(finding).length + 2);
  return entry ? [entry, ...finding.details.map((line) => `  ${line}`)] : finding.details;
}

function shortened(lines, limit) {
  const shown = lines
    .slice(0, limit)
    .map((line) => (line.length > SHOWN_WIDTH ? `${line.slice(0, SHOWN_WIDTH)}…` : line));
  return lines.length > limit ? [...shown, `… and ${count(lines.length - limit, 'more line')} (--verbose)`] : shown;
}

function section(title, findings, limit) {
  const files = [...new Set(findings.map(fileOf))];
  const body = files.flatMap((file) => {
    const lines = findings.filter((finding) => fileOf(finding) === file).flatMap(linesOf);
    return [`  ${file}`, ...(limit ? shortened(lines, limit) : lines).map((line) => `    ${line}`)];
  });
  return files.length > 0 ? [`${title}:`, ...body, ''] : [];
}

/** These findings are a program's last words, of which the very last matter most. */
const FAILURES = ['unstopped', 'stopped', 'failure'];

function summaryOf(findings, isSame) {
  const files = (...kinds) => new Set(findings.filter(({ kind }) => kinds.includes(kind)).map(fileOf)).size;
  if (files('failure') > 0) return 'Not compared: neither side publishes.';
  if (!isSame) return `Different: ${count(files(...Object.keys(DIFFERENCES)), 'finding')}.`;
  const total = count(files('same', 'addition', 'varies', 'unjudged', 'follows'), 'file');
  const unjudged = files('unjudged') > 0 ? `, ${files('unjudged')} not fully compared` : '';
  return `Same: ${total} (${files('same')} byte for byte, ${files('addition')} added${unjudged}).`;
}

export function formatReport(findings, { verbose }) {
  const sections = (titles, limit) =>
    Object.entries(titles).flatMap(([kind, title]) => {
      const ofKind = findings.filter((finding) => finding.kind === kind);
      return section(title, ofKind, verbose || FAILURES.includes(kind) ? undefined : limit);
    });
  const isSame = !findings.some(({ kind }) => kind in DIFFERENCES);
  const text = [...sections(DIFFERENCES, SHOWN_LINES), ...sections(NOTES, 4), summaryOf(findings, isSame)].join('\n');
  // A build can fail for a reason of this machine's, so two failures prove nothing.
  if (findings.some(({ kind }) => kind === 'failure')) return { text, exitCode: 2 };
  return { text, exitCode: isSame ? 0 : 1 };
}
