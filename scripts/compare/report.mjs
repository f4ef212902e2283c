const SHOWN_LINES = 20;
const SHOWN_WIDTH = 200;

const DIFFERENCES = {
  missing: 'Only the build publishes',
  extra: 'Only deployer publishes',
  differs: "Differs (- the build's, + deployer's)",
};
const NOTES = {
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

export function formatReport(findings, { verbose }) {
  const ofKind = (...kinds) => findings.filter(({ kind }) => kinds.includes(kind));
  const files = (...kinds) => new Set(ofKind(...kinds).map(fileOf)).size;
  const sections = (titles, limit) =>
    Object.entries(titles).flatMap(([kind, title]) => section(title, ofKind(kind), verbose ? undefined : limit));
  const differing = files(...Object.keys(DIFFERENCES));
  const total = count(new Set(findings.map(fileOf)).size, 'file');
  const verdict = differing === 0 ? `Same: ${total}` : `Different: ${differing} of ${total}`;
  const unjudged = files('unjudged') > 0 ? `, ${files('unjudged')} not fully compared` : '';
  const summary = `${verdict} (${files('same')} byte for byte, ${files('addition')} added${unjudged}).`;
  const text = [...sections(DIFFERENCES, SHOWN_LINES), ...sections(NOTES, 4), summary].join('\n');
  return { text, isSame: differing === 0 };
}
