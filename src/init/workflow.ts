import { buildTools } from '../builds/table.js';
import type { ToolName } from '../content/request.js';

/** A GitHub Actions workflow that checks every change, and publishes a version's tag. */
export function renderWorkflow(tool: ToolName | undefined, isAsked: boolean): string {
  // The check builds, and the deploy takes that build's answer only if it asks too.
  const needsFlag = tool !== undefined && !isAsked;
  const steps = tool ? buildTools[tool].workflowSteps : ['run: deployer check'];
  return `name: Publish

on:
  pull_request:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 21
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # deployer is not on a package registry. Put the git URL that you install it from
      # into the repository variable DEPLOYER_SOURCE.
      - run: npm install --global --install-links "\${DEPLOYER_SOURCE:?is not set}"
        env:
          DEPLOYER_SOURCE: \${{ vars.DEPLOYER_SOURCE }}
${steps.map((step) => `      - ${step}`).join('\n')}
      - if: github.ref_type == 'tag'
        run: deployer deployAll${needsFlag ? ' --build' : ''}
        env:
          SONATYPE_USER: \${{ secrets.SONATYPE_USER }}
          SONATYPE_PASSWORD: \${{ secrets.SONATYPE_PASSWORD }}
          SIGNING_KEY: \${{ secrets.SIGNING_KEY }}
          SIGNING_PASSWORD: \${{ secrets.SIGNING_PASSWORD }}
`;
}
